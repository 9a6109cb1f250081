# In each component, an agent drops the f largest and the f smallest values that it hears, averages the rest with its own,
# and steps down its cost. Agents that are not scored are faulty: they never listen, and so keep sending their starts.
method: trimmed-mean
problem: consensus
assumes: [convex, all-shared]
parameters: {f: 1, step: 0.5 / smoothness, decay: 1}
state: {x: start}
round:
  - heard = other(x)
  - place = edgerank(heard)
  - kept = (place >= f) * (place < degree - f)
  - middle = (x + edgesum(where(kept, heard, 0))) / (1 + edgesum(kept))
  - x = where(scored, middle - step / k^decay * grad(middle), x)
answer: x
