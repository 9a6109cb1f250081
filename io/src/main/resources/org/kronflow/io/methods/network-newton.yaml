# Newton's method on the penalised cost alpha f(x) + x'(I - W)x / 2, whose inverse Hessian is cut to K + 1 terms of a series.
# It has Metropolis weights, so that each agent knows its own. Like dgd at the step alpha, it keeps a bias of that order.
method: network-newton
problem: consensus
assumes: [undirected, fixed, perfect, strongly-convex, smooth, unconstrained, all-shared]
parameters: {alpha: 0.1 / smoothness, epsilon: 1, K: 1}
state: {x: start, spread: "edgesum(1 / (1 + max(degree, other(degree))))"}
round:
  - g = x - W(x) + alpha * grad(x)
  - D = alpha * hessian(x) + 2 * spread * eye(dimension)
  - d = -solve(D, g)
  - repeat:
      times: K
      do:
        - d = solve(D, (2 * spread - 1) * d + W(d) - g)
  - x = x + epsilon * d
answer: x
