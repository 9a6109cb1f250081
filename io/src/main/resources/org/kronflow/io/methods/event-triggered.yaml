# The proportional-integral flow on values that are broadcast only when they have drifted by more than a threshold,
# which decays exponentially. With a threshold of 0 it sends in every step.
method: event-triggered
problem: consensus
assumes: [balanced, perfect, strongly-convex, smooth, unconstrained]
parameters: {alpha: 1, beta: 1, threshold: 0.5, decay: 0.3}
state: {x: start, v: 0}
flow:
  - apart = L(broadcast(x, norm(x - last) > threshold * exp(-decay * t)))
  - x' = -alpha * grad(x) - beta * apart - v
  - v' = alpha * beta * apart
answer: x
multipliers: -v / alpha
