# Scaffnew of Mishchenko, Malinovsky, Stich and Richtarik (2022). One coin for all decides whether to average.
method: proxskip
problem: consensus
assumes: [convex, smooth, unconstrained]
parameters: {step: 1 / smoothness, p: 0.2}
state: {x: start, h: 0}
round:
  - local = x - step * (grad(x) - h)
  - x = where(coin() < p, average(local - step / p * h), local)
  - h = h + p / step * (x - local)
answer: x
