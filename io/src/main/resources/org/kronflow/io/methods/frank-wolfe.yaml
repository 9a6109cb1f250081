# Frank-Wolfe with gradient tracking, at the step 2 / (k + 1). All agents must have the same set, and start inside it.
method: frank-wolfe
problem: consensus
assumes: [undirected, perfect, convex, smooth, all-shared]
state: {x: project(start), y: 0, slope: 0}
round:
  - mixed = W(x)
  - new = grad(mixed)
  - y = W(y + new - slope)
  - slope = new
  - x = mixed + 2 / (k + 1) * (lmo(y) - mixed)
answer: x
