# Averaging with a gain on each edge that grows with the squared disagreement across it, so no eigenvalue need be known.
method: adaptive-gains
problem: consensus
assumes: [undirected, perfect]
parameters: {rate: 1, first: 0.1}
state: {x: value}
edges: {g: first}
flow:
  - d = other(x) - x
  - x' = edgesum(weight * g * d)
  - g' = rate * sumsq(d)
answer: x
