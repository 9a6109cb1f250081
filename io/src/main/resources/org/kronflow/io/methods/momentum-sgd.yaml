# Decentralised SGD with heavy-ball momentum that each agent keeps to itself. It steps first, and then mixes.
method: momentum-sgd
problem: consensus
assumes: [undirected, smooth, unconstrained]
parameters: {step: 0.05 / smoothness, beta: 0.9, decay: 0}
state: {x: start, velocity: 0}
round:
  - velocity = beta * velocity + grad(x)
  - x = W(x - step / k^decay * velocity)
answer: x
