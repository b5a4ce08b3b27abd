// What makes a side of the meeting quick: which lifts fit together, and the table.
#pragma once

#include <array>
#include <bit>
#include <utility>

#include "tables.hpp"

using Byte = std::uint8_t;
using Int = std::int32_t;
using Ints = std::vector<Int>;

// Some lifts, with what each needs of the sums that the blocks share. Needs lie in tiles, column by column.
struct Bucket {
    Long width = 0;
    Ints lifts = {};
    Longs hashes = {};  // the slot has them too, but here they are near each other
    std::vector<Byte> tiles = {};

    void clear() { lifts.clear(), hashes.clear(); }

    // The new row.
    Long append(Long lift, Long hash) {
        const Long row = std::ssize(lifts);
        lifts.push_back(Int(lift)), hashes.push_back(hash), tiles.resize((row / TILE + 1) * TILE * width);
        return row;
    }
    Byte& at(Long j, Long c) { return tiles[(j / TILE * width + c) * TILE + j % TILE]; }

    // Whether row j fits in what is left, and then the rest.
    bool take(Long j, const Byte* left, Byte* rest) {
        bool fits = true;
        for (Long c = 0; c < width; ++c) fits &= at(j, c) <= left[c], rest[c] = Byte(left[c] - at(j, c));
        return fits;
    }

    // Needs and room are below 128, so the top bit of their difference says that a need is too great.
    WIDE void find_fitting(const Byte* left, Ints& fitting) const {
        using Lanes [[gnu::vector_size(TILE / 2), gnu::aligned(1)]] = Byte;
        fitting.clear();
        const Long count = std::ssize(lifts);
        const auto* column = reinterpret_cast<const Lanes*>(tiles.data());
        for (Long start = 0; start < count; start += TILE) {
            Lanes over[2] = {};
            for (Long c = 0; c < width; ++c, column += 2)
                over[0] |= left[c] - column[0], over[1] |= left[c] - column[1];
            // The product gathers eight top bits in its top byte.
            static_assert(std::endian::native == std::endian::little && TILE == 64);
            std::uint64_t bits = 0;
            for (Long k = 0; const auto flags : std::bit_cast<std::array<std::uint64_t, 8>>(over))
                bits |= (~flags & 0x8080808080808080) * 0x0002040810204081 >> 56 << 8 * k++;
            for (; bits != 0 && start + std::countr_zero(bits) < count; bits &= bits - 1)
                fitting.push_back(Int(start + std::countr_zero(bits)));
        }
    }
};

// The sides that wait to be looked up: a hash, and a lift of each block.
struct Table {
    Longs hashes;
    Rows<Int> lifts;

    void clear() { hashes.clear(), lifts.clear(); }
    Long bytes() const { return 24 * lifts.count + lifts.bytes(); }

    void index() {
        heads.assign(std::bit_ceil(hashes.size() + 1), -1), nexts.resize(hashes.size());
        marks.assign(2 * heads.size(), 0);
        for (Int e = 0; e < std::ssize(hashes); ++e) {
            nexts[e] = std::exchange(heads[hashes[e] & (heads.size() - 1)], e);
            marks[hashes[e] & (marks.size() - 1)] |= mark(hashes[e]);
        }
    }

    // True for every hash in the table, and for few others. It has no branch, so many can wait for memory at
    // once.
    bool may_have(Long hash) const { return (marks[hash & (marks.size() - 1)] & mark(hash)) == mark(hash); }

    // The first entry with this hash, or the next one after an entry; −1 if there is none.
    Long find(Long hash, Long after = -1) const {
        Long e = after < 0 ? heads[hash & (heads.size() - 1)] : nexts[after];
        while (e >= 0 && hashes[e] != hash) e = nexts[e];
        return e;
    }

private:
    Ints heads, nexts;
    std::vector<Byte> marks;

    static Byte mark(Long hash) { return Byte(1 << (hash >> 33 & 7) | 1 << (hash >> 36 & 7)); }
};
