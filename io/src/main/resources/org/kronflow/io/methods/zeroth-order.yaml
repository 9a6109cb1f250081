# Distributed descent on values of the cost alone, by a central difference along one Gaussian direction in each round.
method: zeroth-order
problem: consensus
assumes: [undirected, convex, smooth]
parameters: {step: 0.5 / (smoothness * (2 + dimension)), decay: 0.5, radius: 1e-4}
state: {x: start}
round:
  - u = randn()
  - slope = (cost(x + radius * u) - cost(x - radius * u)) / (2 * radius)
  - x = project(W(x) - step / k^decay * slope * u)
answer: x
