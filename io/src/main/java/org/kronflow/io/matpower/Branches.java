package org.kronflow.io.matpower;

import org.kronflow.Text;
import org.kronflow.io.GridModel;
import org.kronflow.problem.PowerLines;

/** A case's branches and DC lines, as the lines of a power flow. */
final class Branches {
    private Branches() {}

    /** Under the dispatch model, a branch carries whatever is asked of it. */
    static PowerLines.Line ac(Matrix branch, int row, int from, int to, GridModel model, double baseMva) {
        if (model == GridModel.DISPATCH) {
            return new PowerLines.Line(
                    from, to, Double.NaN, 0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 0, 0);
        }
        String name = "the branch from bus " + Text.number(branch.get(row, 0), 15) + " to bus "
                + Text.number(branch.get(row, 1), 15);
        double r = branch.get(row, 2);
        double x = branch.get(row, 3);
        double tap = branch.get(row, 8) == 0 ? 1 : branch.get(row, 8);
        double susceptance = baseMva * (model == GridModel.DC_OPF ? 1 / (x * tap) : x / (r * r + x * x));
        double shift = model == GridModel.DC_OPF ? Math.toRadians(branch.get(row, 9)) : 0;
        double rating = branch.get(row, 5) == 0 ? Double.POSITIVE_INFINITY : branch.get(row, 5);
        if (x == 0 || !Double.isFinite(susceptance + shift) || susceptance == 0 || !(rating > 0)) {
            throw branch.error(
                    row,
                    "branch",
                    name
                            + (x == 0
                                    ? " has zero reactance, so its flow does not follow from the angles"
                                    : " needs a finite reactance, tap and shift, and a rating that is not negative"));
        }
        boolean free = branch.columns < 13 || (branch.get(row, 11) == 0 && branch.get(row, 12) == 0);
        double one = susceptance
                * ((free || branch.get(row, 11) <= -360
                                ? Double.NEGATIVE_INFINITY
                                : Math.toRadians(branch.get(row, 11)))
                        - shift);
        double other = susceptance
                * ((free || branch.get(row, 12) >= 360 ? Double.POSITIVE_INFINITY : Math.toRadians(branch.get(row, 12)))
                        - shift);
        return checked(
                new PowerLines.Line(
                        from,
                        to,
                        susceptance,
                        shift,
                        Math.max(-rating, susceptance > 0 ? one : other),
                        Math.min(rating, susceptance > 0 ? other : one),
                        0,
                        0),
                branch,
                row,
                "branch");
    }

    /** As in MATPOWER, a negative Pmin limits what the to end gives. */
    static PowerLines.Line dc(Matrix links, int row, int from, int to) {
        double least = links.get(row, 9);
        return checked(
                new PowerLines.Line(
                        from,
                        to,
                        Double.NaN,
                        0,
                        least < 0 ? (least + links.get(row, 15)) / (1 - links.get(row, 16)) : least,
                        links.get(row, 10),
                        links.get(row, 15),
                        links.get(row, 16)),
                links,
                row,
                "dcline");
    }

    private static PowerLines.Line checked(PowerLines.Line line, Matrix table, int row, String name) {
        if (!(line.lower() <= line.upper()) || !Double.isFinite(line.fixedLoss() + line.lossShare())) {
            throw table.error(row, name, "no flow lies within its limits, or its losses are not finite");
        }
        return line;
    }
}
