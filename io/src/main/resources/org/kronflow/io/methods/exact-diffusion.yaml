# Yuan, Ying, Zhao and Sayed (2019): a local step, a correction that removes the bias, then lazy mixing.
method: exact-diffusion
problem: consensus
assumes: [undirected, fixed, perfect, convex, smooth, unconstrained]
parameters: {step: 1 / smoothness}
state: {x: start, psi: x}
round:
  - stepped = x - step * grad(x)
  - phi = stepped + x - psi
  - psi = stepped
  - x = (phi + W(phi)) / 2
answer: x
