# Proportional-integral consensus, in the form of Kia, Cortes and Martinez (2015). The integrals v must start with sum zero.
method: pi-flow
problem: consensus
assumes: [balanced, perfect, convex, smooth, unconstrained]
parameters: {alpha: 1, beta: 1}
state: {x: start, v: 0}
flow:
  - apart = L(x)
  - x' = -alpha * grad(x) - beta * apart - v
  - v' = alpha * beta * apart
answer: x
multipliers: -v / alpha
