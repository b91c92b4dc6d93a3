// The network's hot loops. All is integers, so every instruction set gives the same bits.
//
// "Qn" is a 16-bit number with n bits after the binary point. `srparse/network/integers.py` writes the weights.
#pragma once

#include <cstdint>

namespace srparse {

// Every vector's size is a multiple of this. Those of words, states and scores are whole pairs of blocks.
constexpr int kBlock = 16;
// A matrix reads 7-bit inputs. Those that may be negative are stored with this added.
constexpr int kInputZero = 64;
// Products are summed in 16 bits over a run of inputs, half of them to each sum. That cannot overflow while
// the positive weights of a sum, and the negative ones, total at most kMaxWeightSum = 32767 / 127.
constexpr int kRunInputs = 64, kMaxWeightSum = 258;
constexpr int kMultiplierBits = 14;

// An output is `(sum of weight * input) * multiplier + bias >> kMultiplierBits`, in Q8.
struct Matrix {
  const int8_t* weights;  // [output / 16][input / 4][output % 16][input % 4]
  const int32_t *multipliers, *biases;
  int inputs, outputs;
};

// One word's step through an LSTM of `size` cells.
struct CellStep {
  const int16_t *from_word, *from_past;  // [input, forget, candidate and output gate][size], Q8
  int16_t* cells;                        // Q10
  uint8_t* output;                       // for the next step, in 63rds
  int16_t* word;                         // Q10; the output is added to it
  int size;
};

struct NetworkKernels {
  // [row][input] to [row][output].
  void (*multiply)(const Matrix&, const uint8_t* inputs, int rows, int16_t* outputs);
  // Sums embeddings, which are in 64ths, to Q10.
  void (*embed)(const int8_t* const* embeddings, int count, int size, int16_t* word);
  // Scales a Q10 vector to a root mean square of 1, in 16ths.
  void (*normalise)(const int16_t* word, int size, uint8_t* normalised);
  void (*step_cells)(const CellStep&);
  // Sums Q8 vectors, and keeps what lies between 0 and 8, in 16ths.
  void (*rectify)(const int16_t* const* parts, int count, int size, uint8_t* hidden);
  // Turns Q8 scores into log probabilities, which stay above INT16_MIN.
  void (*log_softmax)(int16_t* scores, int size);
};

}  // namespace srparse
