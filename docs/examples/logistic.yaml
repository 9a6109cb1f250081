# Twenty agents fit one classifier, each seeing only its own rows.
# The data is synthetic: Gaussian features, with labels drawn from a logistic model.
problem: consensus
graph: {kind: ring, nodes: 20}
agents:
  - count: 20
    data: {file: samples.libsvm, format: libsvm}
    cost: sum(softplus(-b * (A @ x))) + 0.05*sumsq(x)
