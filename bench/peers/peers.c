// The C peers: Euler steps of allocation-flow, and a memory triad.
//   peers csr FOLDER H | peers stencil FOLDER H COLUMNS | peers triad
// The steps write their answer after CHECK_STEPS to FOLDER/peer.f64, and print the best seconds per step.
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CHECK_STEPS = 40, TRIALS = 9 };
static const double K1 = 5, K2 = 5, K3 = 5, KINK = 35;
static const char *folder;
static long agents, columns;
static double h, *x, *w, *s, *u, *next_s, *next_u, *gamma_, *beta, *lower, *upper, *demand;
static int *starts, *neighbours;

// Huge pages, as the JVM gets, and staggered starts against cache aliasing.
static void *reserve(size_t bytes) {
    static size_t stagger;
    size_t page = 1 << 21, size = (bytes / page + 2) * page;
    char *memory = aligned_alloc(page, size);
    madvise(memory, size, MADV_HUGEPAGE);
    memset(memory, 0, size);
    return memory + (stagger += 576);
}

static FILE *open_in_folder(const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, mode);
    if (!file) perror(path), exit(1);
    return file;
}

static void *load(const char *name, long *bytes) {
    FILE *file = open_in_folder(name, "rb");
    fseek(file, 0, SEEK_END);
    *bytes = ftell(file);
    rewind(file);
    void *data = reserve(*bytes);
    if (fread(data, 1, *bytes, file) != (size_t) *bytes) exit(1);
    fclose(file);
    return data;
}

static inline double clamp(double v, double low, double high) {
    v = v < low ? low : v;
    return v > high ? high : v;
}

// One pass per step: each agent leaves its next mismatch u behind it.
static inline void update(long i, double step, double ls, double lu) {
    double y = clamp(x[i], lower[i], upper[i]), b = beta[i];
    double slope = 2 * gamma_[i] * y + (y > KINK ? b : 0) - (y < KINK ? b : 0);
    double moved = x[i] + step * (y - x[i] - slope + s[i]), tracked = w[i] - step * K3 * lu;
    next_s[i] = s[i] + step * (K1 * u[i] - K2 * ls);
    next_u[i] = tracked - clamp(moved, lower[i], upper[i]) + demand[i];
    x[i] = moved;
    w[i] = tracked;
}

static void csr(void) {
    double step = h;
#pragma omp parallel for
    for (long i = 0; i < agents; i++) {
        double degree = starts[i + 1] - starts[i], ls = degree * s[i], lu = degree * u[i];
        for (int arc = starts[i]; arc < starts[i + 1]; arc++) ls -= s[neighbours[arc]], lu -= u[neighbours[arc]];
        update(i, step, ls, lu);
    }
}

#define CROSS(f, left, right) (4 * f[i] - f[i + up] - f[left] - f[right] - f[i + down])

static void stencil(void) {
    double step = h;
#pragma omp parallel for
    for (long row = 0; row < agents; row += columns) {
        long up = row ? -columns : agents - columns, down = row + columns < agents ? columns : columns - agents;
        long last = row + columns - 1, i = row;
        update(i, step, CROSS(s, last, i + 1), CROSS(u, last, i + 1));
        i = last;
        update(i, step, CROSS(s, i - 1, row), CROSS(u, i - 1, row));
#pragma omp simd
        for (i = row + 1; i < last; i++) update(i, step, CROSS(s, i - 1, i + 1), CROSS(u, i - 1, i + 1));
    }
}

static double seconds_per_step(void (*pass)(void), long steps) {
    double start = omp_get_wtime();
    for (long k = 0; k < steps; k++) {
        pass();
        double *old_s = s, *old_u = u;
        s = next_s, u = next_u, next_s = old_s, next_u = old_u;
    }
    return (omp_get_wtime() - start) / steps;
}

static void triad(void) {
#pragma omp parallel for simd
    for (long i = 0; i < agents; i++) x[i] = w[i] + 3 * demand[i];
}

static double best(void (*pass)(void)) {
    long steps = 1 + 0.2 / seconds_per_step(pass, 3);
    double least = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) least = fmin(least, seconds_per_step(pass, steps));
    return least;
}

int main(int count, char **args) {
    long bytes;
    if (count == 2) {
        agents = 100000000;
        x = reserve(8 * agents), w = reserve(8 * agents), demand = reserve(8 * agents);
        return printf("%g\n", 24 * agents / best(triad)) < 0;
    }
    folder = args[2], h = atof(args[3]), columns = count > 4 ? atol(args[4]) : 0;
    starts = load("starts0.i32", &bytes), neighbours = load("neighbours0.i32", &bytes);
    gamma_ = load("gamma.f64", &bytes), beta = load("beta.f64", &bytes), demand = load("load.f64", &bytes);
    lower = load("pmin.f64", &bytes), upper = load("pmax.f64", &bytes);
    agents = bytes / 8;
    double **fields[] = {&x, &w, &s, &u, &next_s, &next_u};
    for (int k = 0; k < 6; k++) *fields[k] = reserve(bytes);
    for (long i = 0; i < agents; i++) u[i] = demand[i] - clamp(0, lower[i], upper[i]);

    seconds_per_step(columns ? stencil : csr, CHECK_STEPS);
    FILE *out = open_in_folder("peer.f64", "wb");
    for (long i = 0; i < agents; i++) fwrite(&(double) {clamp(x[i], lower[i], upper[i])}, 8, 1, out);
    fclose(out);
    return printf("%g\n", best(columns ? stencil : csr)) < 0;
}
