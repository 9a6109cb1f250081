# An aggregative game in which an agent pays its own cost plus coupling * dot(mean action, its action). Each tracks the mean
# in s, and takes projected gradient steps. The equilibrium is no optimum, so give the problem its 'solution'.
method: nash-seeking
problem: consensus
assumes: [undirected, perfect, strongly-convex, smooth, all-shared]
parameters: {coupling: 1, step: 0.2 / (smoothness + 2 * coupling)}
state: {x: project(start), s: x}
round:
  - mixed = W(s)
  - next = project(x - step * (grad(x) + coupling * (mixed + x / agents)))
  - s = mixed + next - x
  - x = next
answer: x
