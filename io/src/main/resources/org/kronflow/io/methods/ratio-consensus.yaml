# Hadjicostis, Vaidya and Dominguez-Garcia (2016), on a fixed graph. Agents send running sums, so the next message
# that arrives makes up for any that were lost. A value and its weight must share their fate, so they travel as one pair.
method: ratio-consensus
problem: consensus
assumes: [fixed, all-shared]
state: {pair: "join(value, 1)", sent: 0, heard: 0}
round:
  - share = pair / (1 + outdegree)
  - sent = sent + share
  - latest = (1 + degree) * R(sent) - sent
  - pair = share + latest - heard
  - heard = latest
answer: pair[:-1] / pair[-1]
