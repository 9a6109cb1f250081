# First-order tracking of Zhu and Martinez (2010). Each agent's signal is its own minimiser, found afresh in every round.
method: dynamic-average
problem: consensus
assumes: [undirected, perfect]
parameters: {reach: 1e12 / scale}
state: {signal: "prox(start, reach)", x: signal}
round:
  - new = prox(signal, reach)
  - x = W(x) + new - signal
  - signal = new
answer: x
