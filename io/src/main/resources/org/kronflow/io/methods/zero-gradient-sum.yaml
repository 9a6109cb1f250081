# The flow with linear coupling. Agents start at their own minimisers, and their gradients then always add up to zero.
method: zero-gradient-sum
problem: consensus
assumes: [balanced, perfect, strongly-convex, smooth, unconstrained, all-shared]
parameters: {gain: 1, reach: 1e12 / scale}
state: {x: "prox(prox(start, reach), reach)"}
flow:
  - x' = -gain * solve(hessian(x), L(x))
answer: x
