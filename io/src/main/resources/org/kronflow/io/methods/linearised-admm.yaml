# DLM of Ling, Shi, Wu and Ribeiro (2015), on a graph without weights. Kinks and sets enter by their prox.
method: linearised-admm
problem: consensus
assumes: [undirected, fixed, perfect, convex]
parameters: {rho: smoothness, c: 0.2 * smoothness}
state: {x: start, phi: 0, apart: L(x)}
round:
  - reach = 1 / (2 * c * degree + rho)
  - x = proxrest(x - reach * (smoothgrad(x) + c * apart + phi), reach)
  - apart = L(x)
  - phi = phi + c * apart
answer: x
multipliers: -phi
