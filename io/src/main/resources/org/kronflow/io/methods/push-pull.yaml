# Pu, Shi, Xu and Nedic (2021), for digraphs. R mixes the points, and C the trackers.
method: push-pull
problem: consensus
assumes: [fixed, perfect, strongly-convex, smooth, unconstrained]
parameters: {step: 0.1 / smoothness}
state: {x: start, slope: grad(x), y: slope}
round:
  - x = R(x - step * y)
  - new = grad(x)
  - y = C(y) + new - slope
  - slope = new
answer: x
