package org.kronflow.kernel;

import java.util.List;

/**
 * One operation of a fused loop. Its arguments are earlier instructions, by their places in the list.
 *
 * @param index the array or scalar that it names, or the length of its shift
 * @param displacement how far from the present element a load reads
 */
public record Instruction(Primitive op, int index, int displacement, List<Integer> args) {}
