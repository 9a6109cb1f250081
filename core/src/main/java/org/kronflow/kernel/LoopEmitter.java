package org.kronflow.kernel;

import static java.lang.constant.ConstantDescs.CD_Double;
import static java.lang.constant.ConstantDescs.CD_double;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.kronflow.Heap;

/** Writes a fused loop as a hidden class. Only operations and small whole numbers reach the bytecode, never text. */
final class LoopEmitter {
    private static final ClassDesc DOUBLES = CD_double.arrayType();
    private static final ClassDesc MATH = ClassDesc.of(Math.class.getName());

    // The parameters' slots.
    private static final int ARRAYS = 1;
    private static final int AT = 2;
    private static final int SCALARS = 3;
    private static final int COUNT = 4;
    private static final int FROM = 5;

    private LoopEmitter() {}

    /** How one kind of loop writes its instructions. */
    interface Dialect {
        /** The stack holds the array and the index. */
        void load(int instruction);

        /** The stack holds the number. */
        void scalar(int instruction);

        /** {@code place} pushes the array and the index. */
        void store(int argument, Runnable place);

        void operate(int instruction, Instruction operation);
    }

    static Loop emit(List<Instruction> code) {
        // The launcher's options have the JIT compiler take classes of this name early, and never inline them.
        byte[] bytes = ClassFile.of()
                .build(
                        ClassDesc.of("org.kronflow.kernel.VectorLoop"),
                        type -> type.withInterfaceSymbols(ClassDesc.of(Loop.class.getName()))
                                .withMethodBody(
                                        ConstantDescs.INIT_NAME,
                                        ConstantDescs.MTD_void,
                                        ClassFile.ACC_PUBLIC,
                                        out -> out.aload(0)
                                                .invokespecial(
                                                        ConstantDescs.CD_Object,
                                                        ConstantDescs.INIT_NAME,
                                                        ConstantDescs.MTD_void)
                                                .return_())
                                .withMethodBody(
                                        "vectors",
                                        MethodTypeDesc.of(
                                                CD_int, DOUBLES.arrayType(), CD_int.arrayType(), DOUBLES, CD_int),
                                        ClassFile.ACC_PUBLIC,
                                        out -> {
                                            int index = out.allocateLocal(TypeKind.INT);
                                            out.iconst_0()
                                                    .istore(index)
                                                    .iload(COUNT)
                                                    .loadConstant(Loop.MOST_ELEMENTS * 2 - Species.LANES)
                                                    .iand()
                                                    .istore(COUNT);
                                            loop(out, code, new VectorDialect(out, code.size()), index, Species.LANES);
                                            out.iload(COUNT).ireturn();
                                        })
                                .withMethodBody(
                                        "rest",
                                        MethodTypeDesc.of(
                                                CD_void,
                                                DOUBLES.arrayType(),
                                                CD_int.arrayType(),
                                                DOUBLES,
                                                CD_int,
                                                CD_int),
                                        ClassFile.ACC_PUBLIC,
                                        out -> {
                                            loop(out, code, new ScalarDialect(out, code.size()), FROM, 1);
                                            out.return_();
                                        }));
        try {
            return (Loop) MethodHandles.lookup()
                    .defineHiddenClass(bytes, true)
                    .lookupClass()
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load a fused loop", e);
        }
    }

    private static void loop(CodeBuilder out, List<Instruction> code, Dialect dialect, int index, int stride) {
        // Arrays, offsets and scalars are read once, before the loop. An offset lies in the slot after its array's.
        int[] operands = new int[code.size()];
        Map<Integer, Integer> arrays = new HashMap<>();
        for (int k = 0; k < code.size(); k++) {
            Instruction instruction = code.get(k);
            if (instruction.op() == Primitive.SCALAR) {
                operands[k] = out.allocateLocal(TypeKind.DOUBLE);
                out.aload(SCALARS).loadConstant(instruction.index()).daload().dstore(operands[k]);
            } else if (instruction.op() == Primitive.LOAD || instruction.op() == Primitive.STORE) {
                operands[k] = arrays.computeIfAbsent(instruction.index(), array -> {
                    int slot = out.allocateLocal(TypeKind.REFERENCE);
                    out.aload(ARRAYS).loadConstant(array).aaload().astore(slot);
                    bounded(out.aload(AT).loadConstant(array).iaload()).istore(out.allocateLocal(TypeKind.INT));
                    return slot;
                });
            }
        }
        Label top = out.newBoundLabel();
        Label end = out.newLabel();
        out.iload(index).iload(COUNT).if_icmpge(end);
        for (int k = 0; k < code.size(); k++) {
            int operand = operands[k];
            int displacement = code.get(k).displacement();
            Runnable place = () -> out.aload(operand)
                    .iload(operand + 1)
                    .iload(index)
                    .iadd()
                    .loadConstant(displacement)
                    .iadd();
            switch (code.get(k).op()) {
                case LOAD -> {
                    place.run();
                    dialect.load(k);
                }
                case SCALAR -> {
                    out.dload(operand);
                    dialect.scalar(k);
                }
                case STORE -> dialect.store(code.get(k).args().getFirst(), place);
                default -> dialect.operate(k, code.get(k));
            }
        }
        out.iinc(index, stride).goto_(top).labelBinding(end);
    }

    /** Changes no offset, but shows the JIT compiler that no index overflows. It then keeps one pointer per array. */
    private static CodeBuilder bounded(CodeBuilder out) {
        MethodTypeDesc ofInts = MethodTypeDesc.of(CD_int, CD_int, CD_int);
        return out.iconst_0()
                .invokestatic(MATH, "max", ofInts)
                .loadConstant((int) Heap.MAX_ARRAY)
                .invokestatic(MATH, "min", ofInts);
    }

    /** One element at a time. */
    private static final class ScalarDialect implements Dialect {

        private final CodeBuilder out;
        private final int[] slots;

        ScalarDialect(CodeBuilder out, int instructions) {
            this.out = out;
            slots = new int[instructions];
        }

        @Override
        public void load(int instruction) {
            out.daload();
            scalar(instruction);
        }

        @Override
        public void scalar(int instruction) {
            slots[instruction] = out.allocateLocal(TypeKind.DOUBLE);
            out.dstore(slots[instruction]);
        }

        @Override
        public void store(int argument, Runnable place) {
            place.run();
            out.dload(slots[argument]).dastore();
        }

        @Override
        public void operate(int instruction, Instruction operation) {
            Primitive op = operation.op();
            for (int arg : operation.args()) {
                out.dload(slots[arg]);
                if (op.onBits()) {
                    out.invokestatic(CD_Double, "doubleToRawLongBits", MethodTypeDesc.of(CD_long, CD_double));
                }
            }
            MethodTypeDesc ofDoubles = MethodTypeDesc.of(CD_double, Collections.nCopies(op.arity(), CD_double));
            switch (op) {
                case NEGATE -> out.dneg();
                case ADD -> out.dadd();
                case SUBTRACT -> out.dsub();
                case MULTIPLY -> out.dmul();
                case DIVIDE -> out.ddiv();
                case ABS, SQRT, MIN, MAX -> out.invokestatic(MATH, op.name().toLowerCase(Locale.ROOT), ofDoubles);
                case SHIFT_LEFT -> out.loadConstant(operation.index()).lshl();
                case SHIFT_RIGHT -> out.loadConstant(operation.index()).lushr();
                case OR -> out.lor();
                case XOR -> out.lxor();
                case BITS_ADD -> out.ladd();
                case BITS_MULTIPLY -> out.lmul();
                default ->
                    out.invokestatic(
                            ClassDesc.of(Primitive.class.getName()),
                            op == Primitive.IF_LESS ? "ifLess" : op == Primitive.IF_EQUAL ? "ifEqual" : "ifAtMost",
                            ofDoubles);
            }
            if (op.onBits()) {
                out.invokestatic(CD_Double, "longBitsToDouble", MethodTypeDesc.of(CD_double, CD_long));
            }
            scalar(instruction);
        }
    }
}
