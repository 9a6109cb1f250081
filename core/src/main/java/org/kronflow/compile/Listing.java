package org.kronflow.compile;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleToIntFunction;
import org.kronflow.kernel.Instruction;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Lattice;

/** The instructions and operands of one loop, as they are written. */
final class Listing {
    /** A store that gathers the components, and what it holds before the first. */
    record Fold(int array, double first) {}

    /** A shared value, and how far on it lies for each next component. */
    record Scalar(int at, int step) {}

    /** A lattice whose odd rows of one array must be written to another before the loop runs. */
    record Patch(Lattice lattice, int sent, int patches) {}

    final List<Instruction> code = new ArrayList<>();
    final List<Place> places = new ArrayList<>();
    final List<Scalar> scalars = new ArrayList<>();
    final List<Fold> folds = new ArrayList<>();
    final List<Patch> patches = new ArrayList<>();
    private final Map<Instruction, Integer> known = new HashMap<>();

    /** What has been worked out or loaded is not done again. */
    int operate(Primitive op, int index, Integer... args) {
        return once(new Instruction(op, index, 0, List.of(args)));
    }

    private int once(Instruction instruction) {
        return known.computeIfAbsent(instruction, _ -> {
            code.add(instruction);
            return code.size() - 1;
        });
    }

    private static <T> int indexIn(List<T> list, T item) {
        if (!list.contains(item)) {
            list.add(item);
        }
        return list.indexOf(item);
    }

    int load(Place place) {
        return load(place, 0);
    }

    private int load(Place place, int displacement) {
        return once(new Instruction(Primitive.LOAD, indexIn(places, place), displacement, List.of()));
    }

    int scalar(int at, int step) {
        return operate(Primitive.SCALAR, indexIn(scalars, new Scalar(at, step)));
    }

    void store(int register, Place place) {
        operate(Primitive.STORE, indexIn(places, place), register);
    }

    void fold(Primitive op, int register, Place total) {
        folds.add(new Fold(indexIn(places, total), op == Primitive.ADD ? -0.0 : Double.NEGATIVE_INFINITY));
        store(operate(op, 0, load(total), register), total);
    }

    /** About how many instructions {@link #laplacian} writes. */
    static int length(Lattice lattice) {
        return (lattice.isEven() ? 2 : 4) * lattice.offsets().size() + 7;
    }

    /** In the order of {@link Stencils}, and so with its bits. */
    int laplacian(Lattice lattice, Place sent, Place patched, Uniforms uniforms) {
        DoubleToIntFunction number = value -> scalar(uniforms.at(value), 0);
        int own = load(sent);
        int sum = -1;
        for (int k = 0; k < lattice.offsets().size(); k++) {
            int term = load(sent, lattice.offsets().get(k));
            if (!lattice.isEven()) {
                term = operate(
                        Primitive.MULTIPLY,
                        0,
                        number.applyAsInt(lattice.weights().get(k)),
                        operate(Primitive.SUBTRACT, 0, own, term));
                sum = k == 0 ? number.applyAsInt(0) : sum;
            }
            sum = sum < 0 ? term : operate(Primitive.ADD, 0, sum, term);
        }
        if (lattice.isEven()) {
            double weight = lattice.weights().getFirst();
            sum = operate(
                    Primitive.SUBTRACT,
                    0,
                    operate(
                            Primitive.MULTIPLY,
                            0,
                            own,
                            number.applyAsInt(lattice.offsets().size())),
                    sum);
            sum = weight == 1 ? sum : operate(Primitive.MULTIPLY, 0, sum, number.applyAsInt(weight));
        }
        int patch = load(patched);
        patches.add(new Patch(lattice, indexIn(places, sent), indexIn(places, patched)));
        return operate(Primitive.IF_EQUAL, 0, patch, number.applyAsInt(Lattice.UNPATCHED), sum, patch);
    }
}
