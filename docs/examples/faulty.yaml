# Ten honest agents, and two faulty ones that keep sending 20.
problem: consensus
graph: {kind: complete}
agents:
  - {count: 5, cost: (x - 1)^2}
  - {count: 5, cost: (x - 1.2)^2, start: 3}
  - {count: 2, cost: (x - 20)^2, start: 20, scored: false}
