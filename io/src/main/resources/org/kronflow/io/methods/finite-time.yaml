# Averaging in finite time. Each arc pulls with a signed power of the difference, for a power between 0 and 1.
method: finite-time
problem: consensus
assumes: [undirected, perfect]
parameters: {gain: 1, power: 0.5}
state: {x: value}
flow:
  - d = other(x) - x
  - x' = gain * edgesum(weight * sign(d) * abs(d)^power)
answer: x
