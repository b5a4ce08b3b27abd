// What Python tells the lister about a level and a step. See levels.py and steps.py.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

using Short = std::int16_t;
using Long = std::int64_t;
using Shorts = std::vector<Short>;
using Longs = std::vector<Long>;

constexpr Long TILE = 64;  // so many rows are tested at once

#if defined(__x86_64__) && defined(__GLIBC__)
#define WIDE [[gnu::target_clones("avx2", "default")]]
#else
#define WIDE
#endif

template <class T>
struct Rows {
    Long width = 0, count = 0;
    std::vector<T> data = {};

    const T* operator[](Long i) const { return data.data() + i * width; }
    T* operator[](Long i) { return data.data() + i * width; }
    T* append() {
        if (++count * width > std::ssize(data))
            data.resize(count * width + std::min<Long>(count * width, 4096));
        return (*this)[count - 1];
    }
    void clear() { count = 0; }
    Long bytes() const { return count * width * Long{sizeof(T)}; }
};

// A map of vectors is a row of codes: 2h reads x(h), and 2h + 1 reads m − x(h).
inline Short read(const Short* x, Long code, Long m) {
    return Short(code & 1 ? m - x[code >> 1] : x[code >> 1]);
}

struct Level {
    Long size, m;
    Longs kinds;                     // for each block, the first of those that it may be swapped with
    std::vector<Rows<Short>> moves;  // for each block, the maps that may be applied to it alone

    // Takes each block to its greatest image, and sorts those of one kind. Both keep the class.
    void normalise(Short* tuple) const {
        for (Long i = 0; i < std::ssize(kinds); ++i) {
            Short* best = tuple + i * size;
            const Shorts x(best, best + size);
            for (Long g = 0; g < moves[i].count; ++g) {
                const Short* map = moves[i][g];
                Long h = 0;
                while (h < size && read(x.data(), map[h], m) == best[h]) ++h;
                if (h < size && read(x.data(), map[h], m) > best[h])
                    for (; h < size; ++h) best[h] = read(x.data(), map[h], m);
            }
            for (Long j = 0; j < i; ++j)
                if (Short* other = tuple + j * size;
                    kinds[j] == kinds[i] &&
                    std::lexicographical_compare(other, other + size, best, best + size))
                    std::swap_ranges(other, other + size, best);
        }
    }
};

// The columns of an option. The waves follow, two for each character, and then pairs of residues.
enum Column : std::uint8_t { VALUE, SUM, ENERGY, MOMENT, WAVES };

struct Block {
    Longs codes;          // for each place, a code as above that reads it from the unknowns
    Longs places, cells;  // for each unknown, a place that holds it, and the cube's place above that
    std::vector<Rows<Long>> options;  // for each unknown and each of its values, what it adds to every sum
    Rows<Long> bits;                  // for each cell and sum, 8·log₂ of the number of ways; −1 for none
    Long modulus;                     // the moment must be a multiple of this
};

struct Step {
    Level fine;
    Long coarse_size, coarse_m;
    Longs above;  // for each place, that of the cube
    std::vector<Block> blocks;
    Long energy;        // the sum of the blocks' energies
    Longs totals;       // for each character, the sum of their powers, rounded down
    bool tight;         // whether a block's power is all that its term adds to a total
    Long prime, hash;   // the sum of their hashes, modulo the prime
    Rows<Long> shifts;  // some shifts, as maps of places
    Longs overlaps;     // for each, a bound on the sum of the blocks' PAFs
    // In a prime order the multipliers reduce both sides of the meeting, in one of two ways. See steps.py.
    Rows<Short> turns;  // for two blocks: the multipliers,
    Long half;          // and half of what the blocks give at each character
    Rows<Long> probes;  // for more: the shifts at which the parity of Φ gives the bits of a key,
    Longs slices;       // the keys that the first side may have,
    Long key;           // and the sum of all keys, bit by bit
};
