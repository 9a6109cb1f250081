# DSGT of Pu and Nedic (2021). With --batch, each sampled gradient enters the tracker once and leaves it once.
method: stochastic-tracking
problem: consensus
assumes: [undirected, perfect, convex, smooth, unconstrained]
parameters: {step: 0.2 / smoothness}
state: {x: start, slope: grad(x), y: slope}
round:
  - x = W(x - step * y)
  - new = grad(x)
  - y = W(y) + new - slope
  - slope = new
answer: x
