// Viterbi and scaled forward-backward (Rabiner 1989, section V.A) for an HMM of order 1.
//
// Nearly all the work is products of a vector and a matrix. They are written for a type `Lanes` that holds 1, 2 or 4
// doubles, and the widest one that the processor has is chosen at run time, which Cython cannot express. Each output
// is summed in the same order at any width, so every processor gives the same bits.

#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <limits>

#ifdef __GNUC__
#define HMM_INLINE inline __attribute__((always_inline))
#else
#define HMM_INLINE inline
#endif

namespace hmm {

using Index = std::ptrdiff_t;

// A product of three factors of at least this size is still a normal double.
constexpr double MIN_PROBABILITY = 1e-100;
// Transition counts are summed over this many positions at a time, as one matrix product.
constexpr Index BLOCK_LENGTH = 32;

// The last of the `states` is the boundary: every sequence starts in it, and it emits nothing. Rows are padded with
// impossible states to `width`, a multiple of 4. The values are logs for Viterbi, and probabilities otherwise.
struct Tables {
    Index states, width;
    const double* transitions;  // [state, next state]
    const double* transposed;   // [next state, state]
    const double* emissions;    // [symbol, state]
    const double* stop;         // [state]: the weight of ending the sequence there
};

// Sequence i is symbols[bounds[i]:bounds[i + 1]].
struct Sequences {
    Index count;
    const int* symbols;
    const Index* bounds;
};

struct SumOfProducts {
    static constexpr double IDENTITY = 0;
    template <class Lanes>
    static HMM_INLINE void accumulate(Lanes& total, double weight, const Lanes& cells) {
        total += weight * cells;
    }
};

struct MaxOfSums {
    static constexpr double IDENTITY = -std::numeric_limits<double>::infinity();
    template <class Lanes>
    static HMM_INLINE void accumulate(Lanes& best, double weight, const Lanes& cells) {
        Lanes sum = weight + cells;
        best = best > sum ? best : sum;
    }
};

// `multiply` for the first COLUMNS columns, which are few enough for their totals to stay in registers.
template <class Semiring, class Lanes, int COLUMNS>
HMM_INLINE void multiply_columns(
    const double* vector, Index stride, const double* matrix, Index rows, Index width, double* out
) {
    constexpr int LANES = sizeof(Lanes) / sizeof(double), GROUPS = COLUMNS / LANES;
    Lanes totals[GROUPS], cells;
    for (int group = 0; group < GROUPS; group++) totals[group] = Lanes{} + Semiring::IDENTITY;
    for (Index row = 0; row < rows; row++) {
        for (int group = 0; group < GROUPS; group++) {
            std::memcpy(&cells, matrix + row * width + group * LANES, sizeof cells);
            Semiring::accumulate(totals[group], vector[row * stride], cells);
        }
    }
    for (int group = 0; group < GROUPS; group++) {
        cells = totals[group];
        std::memcpy(out + group * LANES, &cells, sizeof cells);
    }
}

// out[j] = sum over i of vector[i * stride] * matrix[i, j], or the max of their sums. `matrix` is [rows, width].
template <class Semiring, class Lanes>
HMM_INLINE void multiply(
    const double* vector, Index stride, const double* matrix, Index rows, Index width, double* out
) {
    Index j = 0;
    for (; j + 16 <= width; j += 16) {
        multiply_columns<Semiring, Lanes, 16>(vector, stride, matrix + j, rows, width, out + j);
    }
    switch (width - j) {
        case 12: return multiply_columns<Semiring, Lanes, 12>(vector, stride, matrix + j, rows, width, out + j);
        case 8: return multiply_columns<Semiring, Lanes, 8>(vector, stride, matrix + j, rows, width, out + j);
        case 4: return multiply_columns<Semiring, Lanes, 4>(vector, stride, matrix + j, rows, width, out + j);
    }
}

struct Maximum {
    double value;
    Index index;
};

// The largest a[i] + b[i], and the first i that gives it.
HMM_INLINE Maximum max_of_sums(const double* a, const double* b, Index size) {
    Maximum best{a[0] + b[0], 0};
    for (Index i = 1; i < size; i++) {
        const double sum = a[i] + b[i];
        // Arithmetic, because compilers turn a condition here into a branch that is often mispredicted.
        best.index = std::max(best.index, i & -static_cast<Index>(sum > best.value));
        best.value = best.value > sum ? best.value : sum;
    }
    return best;
}

// The same index, for long rows. Four running maxima do not wait for each other, as a single one would for itself.
HMM_INLINE Index argmax_of_sums(const double* a, const double* b, Index width) {
    double tops[4] = {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]};
    for (Index i = 4; i < width; i += 4) {
        for (int j = 0; j < 4; j++) tops[j] = std::max(tops[j], a[i + j] + b[i + j]);
    }
    const double top = std::max(std::max(tops[0], tops[1]), std::max(tops[2], tops[3]));
    Index best = 0;
    while (best < width - 1 && a[best] + b[best] < top) best++;
    return best;
}

// The best path of each sequence.
struct Viterbi {
    Tables tables;
    Sequences sequences;
    double* delta;      // scratch, [longest + 1, width]: the score of the best path to each state after t symbols
    int* path;          // out, like `symbols`
    double* log_probs;  // out, [sequence]

    template <class Lanes>
    HMM_INLINE void run(const Index states, const Index width) const {
        for (Index j = 0; j < width; j++) delta[j] = j == states - 1 ? 0 : MaxOfSums::IDENTITY;
        for (Index i = 0; i < sequences.count; i++) {
            const Index first = sequences.bounds[i], length = sequences.bounds[i + 1] - first;
            if (length > 0 && width == 4 && states > 2) {
                log_probs[i] = states == 3 ? run_in_registers<2>(first, length) : run_in_registers<3>(first, length);
                continue;
            }
            for (Index t = 0; t < length; t++) {
                double* __restrict next = delta + (t + 1) * width;
                const double* __restrict emission = tables.emissions + sequences.symbols[first + t] * width;
                multiply<MaxOfSums, Lanes>(delta + t * width, 1, tables.transitions, states, width, next);
                for (Index j = 0; j < width; j++) next[j] += emission[j];
            }
            // Back pointers would slow the loop above. Only those on the best path are needed, so they are found here.
            Index state = argmax_of_sums(delta + length * width, tables.stop, width);
            log_probs[i] = delta[length * width + state] + tables.stop[state];
            for (Index t = length - 1; t >= 0; t--) {
                path[first + t] = static_cast<int>(state);
                state = argmax_of_sums(delta + t * width, tables.transposed + state * width, width);
            }
        }
    }

    // One sequence over N states besides the boundary. With so few, each step would mostly wait for the memory that
    // the last one wrote. So the scores stay in registers, and only back pointers are stored.
    template <int N>
    HMM_INLINE double run_in_registers(const Index first, const Index length) const {
        constexpr int WIDTH = 4;
        auto* __restrict back_pointers = reinterpret_cast<unsigned char*>(delta + WIDTH);  // [t, state]
        const int* __restrict symbols = sequences.symbols + first;
        const double* __restrict transposed = tables.transposed;
        double scores[N], next[N];
        for (int j = 0; j < N; j++) scores[j] = transposed[j * WIDTH + N] + tables.emissions[symbols[0] * WIDTH + j];
        for (Index t = 1; t < length; t++) {
            const double* emission = tables.emissions + symbols[t] * WIDTH;
            for (int j = 0; j < N; j++) {
                const Maximum best = max_of_sums(scores, transposed + j * WIDTH, N);
                back_pointers[t * WIDTH + j] = static_cast<unsigned char>(best.index);
                next[j] = best.value + emission[j];
            }
            for (int j = 0; j < N; j++) scores[j] = next[j];
        }
        const Maximum best = max_of_sums(scores, tables.stop, N);
        Index state = best.index;
        for (Index t = length - 1; t > 0; t--) {
            path[first + t] = static_cast<int>(state);
            state = back_pointers[t * WIDTH + state];
        }
        path[first] = static_cast<int>(state);
        return best.value;
    }
};

// The E step. alpha[t] = P(state | the first t symbols), and beta is scaled so that alpha[t] * beta[t] is the posterior
// times the sequence's weight.
//
// No table may hold a positive value below MIN_PROBABILITY. A sequence that is impossible, or in which alpha falls
// below that value, adds no counts and gets NaN for its log likelihood: the caller must redo it in logs.
struct ForwardBackward {
    Tables tables;
    Sequences sequences;
    const double* weights;    // [sequence]: how many times it counts
    const int* count_rows;    // like `symbols`: the row of `state_counts` that each position adds to
    double* alpha;            // scratch, [longest + 1, width]
    double* scales;           // scratch, [longest]: 1 / P(symbol t | those before it)
    double* scratch;          // [BLOCK_LENGTH + 2, width]
    double* state_counts;     // added to, [row, states - 1]
    double* pair_sums;        // added to, [width, width], or null: times `transitions`, it gives their counts
    double* stop_counts;      // added to, [width]
    double* log_likelihoods;  // out, [sequence]

    template <class Lanes>
    HMM_INLINE void run(const Index states, const Index width) const {
        for (Index j = 0; j < width; j++) alpha[j] = j == states - 1;
        for (Index i = 0; i < sequences.count; i++) {
            const Index first = sequences.bounds[i], length = sequences.bounds[i + 1] - first;
            const double log_prefix = forward<Lanes>(states, width, first, length);
            double stopping = 0;
            for (Index j = 0; j < states; j++) stopping += alpha[length * width + j] * tables.stop[j];
            log_likelihoods[i] = std::isnan(log_prefix) || stopping == 0 ? NAN : log_prefix + std::log(stopping);
            if (!std::isnan(log_likelihoods[i])) backward<Lanes>(states, width, first, length, weights[i] / stopping);
        }
    }

    // Fills `alpha` and `scales`. Returns log P(symbols), or NaN.
    template <class Lanes>
    HMM_INLINE double forward(const Index states, const Index width, const Index first, const Index length) const {
        double log_probability = 0, product = 1;  // of the scales whose log has not been taken yet
        for (Index t = 0; t < length; t++) {
            double* __restrict next = alpha + (t + 1) * width;
            const double* __restrict emission = tables.emissions + sequences.symbols[first + t] * width;
            multiply<SumOfProducts, Lanes>(alpha + t * width, 1, tables.transitions, states, width, next);
            for (Index j = 0; j < width; j++) next[j] *= emission[j];
            double total = 0;
            for (Index j = 0; j < width; j += 4) total += (next[j] + next[j + 1]) + (next[j + 2] + next[j + 3]);
            Index too_small = total == 0;
            for (Index j = 0; j < width; j++) too_small |= (next[j] > 0) & (next[j] < MIN_PROBABILITY);
            if (too_small) return NAN;
            const double scale = scales[t] = 1 / total;
            for (Index j = 0; j < width; j++) next[j] *= scale;
            if ((product *= total) < MIN_PROBABILITY) {
                log_probability += std::log(product);
                product = 1;
            }
        }
        return log_probability + std::log(product);
    }

    // Adds the counts of one sequence. `stop_scale` is its weight / P(stopping | all its symbols).
    template <class Lanes>
    HMM_INLINE void backward(
        const Index states, const Index width, const Index first, const Index length, const double stop_scale
    ) const {
        double* __restrict beta = scratch;
        double* __restrict row_sum = scratch + width;
        double* ahead = scratch + 2 * width;  // [t in a block]: beta[t + 1] * emission of symbol t * its scale
        for (Index j = 0; j < width; j++) {
            beta[j] = tables.stop[j] * stop_scale;
            stop_counts[j] += alpha[length * width + j] * beta[j];
        }
        for (Index end = length; end > 0; end -= BLOCK_LENGTH) {
            const Index start = end > BLOCK_LENGTH ? end - BLOCK_LENGTH : 0;
            for (Index t = end - 1; t >= start; t--) {
                const double* __restrict reached = alpha + (t + 1) * width;
                const double* __restrict emission = tables.emissions + sequences.symbols[first + t] * width;
                double* __restrict counts = state_counts + count_rows[first + t] * (states - 1);
                double* __restrict weighted = ahead + (t - start) * width;
                const double scale = scales[t];
                for (Index j = 0; j < states - 1; j++) counts[j] += reached[j] * beta[j];
                for (Index j = 0; j < width; j++) {
                    // Without this test, beta could overflow in a state that cannot be reached, or go subnormal.
                    const double value = beta[j] * (emission[j] * scale);
                    weighted[j] = reached[j] * beta[j] > MIN_PROBABILITY * MIN_PROBABILITY ? value : 0;
                }
                multiply<SumOfProducts, Lanes>(weighted, 1, tables.transposed, states, width, beta);
            }
            for (Index i = 0; pair_sums && i < states; i++) {
                multiply<SumOfProducts, Lanes>(alpha + start * width + i, width, ahead, end - start, width, row_sum);
                for (Index j = 0; j < width; j++) pair_sums[i * width + j] += row_sum[j];
            }
        }
    }
};

// With constant sizes the compiler unrolls every loop, which is what the smallest models gain from.
template <class Lanes, class Task>
HMM_INLINE void run_with(const Task task) {
    if (task.tables.states == 4) return task.template run<Lanes>(4, 4);
    if (task.tables.states == 3) return task.template run<Lanes>(3, 4);
    task.template run<Lanes>(task.tables.states, task.tables.width);
}

#if defined(__GNUC__) && defined(__x86_64__)
template <class Task>
__attribute__((target("avx2"))) void run_with_avx2(const Task& task) {
    typedef double FourLanes __attribute__((vector_size(32)));
    run_with<FourLanes>(task);
}
#endif

// Runs a Viterbi or a ForwardBackward. `portable` keeps to the instructions that every processor has.
template <class Task>
void run(const Task& task, bool portable) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (!portable && __builtin_cpu_supports("avx2")) return run_with_avx2(task);
#endif
#ifdef __GNUC__
    typedef double TwoLanes __attribute__((vector_size(16)));
    run_with<TwoLanes>(task);
#else
    run_with<double>(task);
#endif
}

}  // namespace hmm
