# Koloskova, Stich and Jaggi (2019), in the form that keeps one sum per agent. Only q, the compressed
# change to the public copy, is sent. Unless a compressor is named, q keeps the m largest components.
method: choco-sgd
problem: consensus
assumes: [undirected, fixed, convex, unconstrained, all-shared]
parameters: {step: 0.2 / smoothness, gamma: 0.2, m: 1, decay: 0, compressor: 0}
state: {x: start, public: 0, mixed: 0}
round:
  - half = x - step / k^decay * grad(x)
  - q = compress(half - public, compressor, m)
  - public = public + q
  - mixed = mixed + W(q)
  - x = half + gamma * (mixed - public)
answer: x
