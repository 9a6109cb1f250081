# Acc-DNGD-SC of Qu and Li (2020), for strongly convex costs.
method: accelerated-tracking
problem: consensus
assumes: [undirected, fixed, perfect, convex, smooth, unconstrained]
parameters: {step: 0.1 * margin^2 / smoothness, alpha: "sqrt(max(convexity, smoothness / 1000) * step)"}
state: {x: start, v: x, y: x, slope: grad(y), s: slope}
round:
  - mixed = W(y)
  - x = mixed - step * s
  - v = (1 - alpha) * W(v) + alpha * mixed - step / alpha * s
  - y = (x + alpha * v) / (1 + alpha)
  - new = grad(y)
  - s = W(s) + new - slope
  - slope = new
answer: x
