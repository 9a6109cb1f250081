# Averaging by Chebyshev's three-term recurrence on the Laplacian, whose nonzero eigenvalues lie from lambda2 to lambdaMax.
method: chebyshev-gossip
problem: consensus
assumes: [undirected, fixed, perfect]
parameters: {step: 2 / (lambda2 + lambdaMax), rho: (lambdaMax - lambda2) / (lambdaMax + lambda2)}
state: {x: value, before: x, omega: 2}
round:
  - omega = where(k == 1, 2, 1 / (1 - rho^2 * omega / 4))
  - next = before + where(k == 1, 1, omega) * (x - step * L(x) - before)
  - before = x
  - x = next
answer: x
