# McMahan and others (2017), with every client taking part. Local steps leave a bias where costs differ.
method: fedavg
problem: consensus
assumes: [convex, unconstrained]
parameters: {step: 0.5 / smoothness, steps: 5}
state: {x: start}
round:
  - local = x - step * grad(x)
  - x = where(k % steps == 0, average(local), local)
answer: x
