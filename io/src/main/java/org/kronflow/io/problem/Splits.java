package org.kronflow.io.problem;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.kronflow.Hashing;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.tree.Node;
import org.kronflow.problem.Dataset;

/** How a data set's rows are dealt to the agents. */
final class Splits {
    private static final List<String> KINDS = List.of("order", "shuffle", "label");

    private Splits() {}

    static Dataset of(Dataset data, Node how, int agents, long seed) {
        long key = Hashing.mixText(seed, "split");
        Comparator<Integer> shuffled = Comparator.comparingLong(row -> Hashing.mix(key, row));
        List<Integer> rows = IntStream.range(0, data.rows()).boxed().toList();
        if (how.isMapping()) {
            double alpha = how.keys("split", "dirichlet").get("dirichlet").number("dirichlet");
            if (alpha <= 0 || data.rows() < agents) {
                throw new InputException("dirichlet must be positive, and there must be a row for each agent");
            }
            return dirichlet(data, rows.stream().sorted(shuffled).toList(), agents, alpha, new Random(key));
        }
        String kind = how.text("split").toLowerCase(Locale.ROOT);
        if (!KINDS.contains(kind)) {
            throw new InputException(Text.unknown("split", kind, KINDS) + ", or {dirichlet: alpha}");
        }
        return kind.equals("order")
                ? data
                : data.inOrder(rows.stream()
                        .sorted(kind.equals("label") ? Comparator.comparingDouble(data::label) : shuffled)
                        .mapToInt(Integer::intValue)
                        .toArray());
    }

    /** Each agent draws its own mix of classes, and fills its equal share of rows by that mix from what is left. */
    private static Dataset dirichlet(Dataset data, List<Integer> rows, int agents, double alpha, Random random) {
        List<ArrayDeque<Integer>> classes = List.copyOf(rows.stream()
                .collect(Collectors.groupingBy(data::label, TreeMap::new, Collectors.toCollection(ArrayDeque::new)))
                .values());
        if (classes.size() > 1000) {
            throw new InputException(
                    "a Dirichlet split needs classes, and the rows have " + classes.size() + " different labels");
        }
        double[] shares = classes.stream()
                .mapToDouble(members -> (double) members.size() * classes.size() / rows.size())
                .toArray();
        double[][] mixes = new double[agents][];
        Arrays.setAll(
                mixes,
                _ -> Arrays.stream(shares)
                        .map(share -> logGamma(alpha * share, random))
                        .toArray());
        int[] order = new int[rows.size()];
        for (int turn = 0; turn <= rows.size() / agents; turn++) {
            for (int agent = 0; agent < agents; agent++) {
                int place = data.firstRow(agent, agents) + turn;
                if (place < data.firstRow(agent + 1, agents)) {
                    order[place] =
                            classes.get(draw(classes, mixes[agent], random)).pop();
                }
            }
        }
        return data.inOrder(order);
    }

    /** By Gumbel's maximum, which works on logarithms and so bears the tiny weights of a small alpha. */
    private static int draw(List<ArrayDeque<Integer>> classes, double[] logWeights, Random random) {
        double[] scores = Arrays.stream(logWeights)
                .map(weight -> weight - StrictMath.log(-StrictMath.log(random.nextDouble())))
                .toArray();
        return IntStream.range(0, scores.length)
                .filter(k -> !classes.get(k).isEmpty())
                .reduce((a, b) -> scores[b] > scores[a] ? b : a)
                .orElseThrow();
    }

    /** The logarithm of a gamma variate, after Marsaglia and Tsang. */
    private static double logGamma(double shape, Random random) {
        double d = shape + 2.0 / 3;
        while (true) {
            double z = random.nextGaussian();
            double v = StrictMath.pow(1 + z / Math.sqrt(9 * d), 3);
            if (v > 0 && StrictMath.log(random.nextDouble()) < z * z / 2 + d * (1 - v + StrictMath.log(v))) {
                return StrictMath.log(d * v) + StrictMath.log(random.nextDouble()) / shape;
            }
        }
    }
}
