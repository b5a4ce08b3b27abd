// The lifts of one block of a cube: the vectors that compress to it, and whose energy and powers lie in
// a window. The unknowns are cut in two halves. Every sum is additive, so it is made once for each half,
// and then each left half is tried with each right half.
#pragma once

#include <atomic>
#include <bit>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

#include "tables.hpp"

struct Stopped {};

struct Limits {
    Long memory;
    std::uint8_t* stop;

    void poll() const {
        if (std::atomic_ref(*stop).load(std::memory_order_relaxed)) throw Stopped{};
    }
};

// Bounds on the power at each character and, last, on the energy.
struct Window {
    Longs low, high;
};

constexpr Long NEVER = Long{1} << 50;

// A power is |χ(x)|², scaled to be at most 2048 in a solution; so the wave z has |z| ≤ 11586. Each part of z
// errs by under 1/16 from the tables and 1/2 from each half, which moves |z|²/2¹⁶ by under 1. The two shifts
// lose under 2. Arithmetic wraps around, which leaves true results of this size as they are.
constexpr Long POWER_ERROR = 3;
inline Short power(Short re, Short im) { return Short(Short(re * re >> 16) + Short(im * im >> 16)); }

// Whether any of a tile of right halves suits a left half. If so, `bad` is negative for the others.
WIDE static bool sift(const Short* tile, const Short* left, const Short* window, Long characters,
                      Short* bad) {
    Short signs[TILE] = {};
    for (Long c = 0; c < characters; ++c, tile += 2 * TILE, left += 2, window += 2) {
        for (Long j = 0; j < TILE; ++j) {
            const Short p = power(Short(left[0] + tile[j]), Short(left[1] + tile[TILE + j]));
            signs[j] = Short(signs[j] | Short(p - window[0]) | Short(window[1] - p));
        }
        if (c % 4 == 3 || c + 1 == characters) {
            Short all = -1;
            for (const Short sign : signs) all = Short(all & sign);
            if (all < 0) return false;
        }
    }
    std::copy_n(signs, TILE, bad);
    return true;
}

// Assignments to the unknowns of one half.
struct Halves {
    Rows<Short> values, waves;
    Rows<Long> residues;
    std::vector<std::tuple<Long, Long, Long>> keys = {};  // moment, energy and row

    void clear() { values.clear(), waves.clear(), residues.clear(), keys.clear(); }
};

class Lifts {
public:
    // A lift, as a row of each table, with its hash and energy.
    using Found = std::function<void(Long left, Long right, Long hash, Long energy)>;

    Halves lefts, rights;
    Long bits = 0;  // 8·log₂ of about how many lifts there are to try
    Long least_energy;

    // Each of `symmetries` is a map of this block, which is part of a symmetry of the whole cube.
    Lifts(const Step& step, Long i, const Short* cube, const Rows<Short>& symmetries, const Limits& limits)
        : step(&step), block(&step.blocks[i]), cube(cube, cube + step.coarse_size), limits(limits) {
        const Long n = std::ssize(block->places);
        find_maps(step.fine.moves[i], symmetries);
        arrange(n);
        Longs ends(n + 1);  // the bits before each position
        for (Long first = 0, last = 0; first < n; first = last) {
            while (last < n && cell(last) == cell(first)) ++last;
            for (Long j = first + 1; j <= last; ++j)
                ends[j] = ends[first] + cell_bits(order[first]) * (j - first) / (last - first);
        }
        const Long saved = 8 * (Long(std::bit_width(std::uint64_t(maps.count + 1))) - 1);
        bits = ends[n] - saved;
        while (split < n && 2 * ends[split] < ends[n] + saved / 2) ++split;
        // Among many cells it pays to cut between two, if that leaves the halves about even.
        Long between = split;
        while (between < n && between > 0 && cell(between) == cell(between - 1)) ++between;
        if (step.coarse_size > 8 && ends[between] - ends[split] <= 32) split = between;
        least_energy = cheapest(0, n, -1, 0).second;
        const Long waves = 2 * std::ssize(step.totals), residues = block->options[0].width - WAVES - waves;
        lefts = {{split}, {waves}, {residues}}, rights = {{n - split}, {waves}, {residues}};
    }

    // The parts share out the left halves.
    void list(const Window& window, Long part, Long parts, const Found& found) {
        const Long n = std::ssize(order), characters = std::ssize(step->totals), most = window.high.back();
        const Long chunk =
            std::clamp(limits.memory / 8 / (64 + 2 * n + 16 * characters + 8 * lefts.residues.width), TILE,
                       Long{1} << 18);
        Shorts bounds;
        for (Long c = 0; c < characters; ++c)
            for (const Long bound : {window.low[c], window.high[c]})
                bounds.push_back(Short(std::clamp<Long>(bound, -1, 4096)));
        // If the cut goes through a cell, the left half takes each share of that cell's sum in turn.
        const Long shared = split > 0 && split < n && cell(split) == cell(split - 1) ? cell(split) : -1;
        const Long sum = shared < 0 ? 0 : cube[shared];
        for (Long share = 0; share <= sum; ++share) {
            const auto left = cheapest(0, split, shared, share),
                       right = cheapest(split, n, shared, sum - share);
            if (left.second + right.second > most) continue;
            const auto all_rights = [&] {
                halves(split, n, shared, sum - share, right.first, most - left.second, 0, 1, rights,
                       std::min(chunk, 2048 * block->modulus), [&] { meet(window, bounds, found); });
            };
            halves(0, split, shared, share, left.first, most - right.second, part, parts, lefts, chunk,
                   all_rights);
        }
    }

    // Whether no map makes the first `known` values greater. Among the centred lifts that the symmetries make
    // of a solution's block, the greatest passes.
    bool leads(const Short* values, Long known) {
        for (Long g = 0; g < maps.count; ++g) {
            const Short* map = maps[g];
            Long j = 0;
            while (j < known && map[j] < 2 * known && read(values, map[j], m) == values[j]) ++j;
            if (j < known && map[j] < 2 * known && read(values, map[j], m) > values[j]) {
                if (g > 0) std::swap_ranges(maps[g], maps[g + 1], maps[0]);  // it may well beat the next too
                return false;
            }
        }
        return true;
    }

    // The hash with turns. A block's residues lie as far from half as its partner's, in the opposite
    // direction. So an odd function of those distances cancels, however a multiplier permutes them.
    Long folded(Long left, Long right) const {
        const Long prime = step->prime;
        __int128 sum = 0;
        for (Long r = 0; 2 * r < lefts.residues.width; ++r) {
            const Long distance = reduced(residue(left, right, r) - step->half + prime / 2) - prime / 2;
            sum += __int128{distance} * std::abs(distance);
        }
        return reduced(sum);
    }

    void expand(const Short* values, Short* vector) const {
        for (Long h = 0; h < step->fine.size; ++h) vector[h] = read(values, placed(block->codes[h]), m);
    }

private:
    const Step* step;
    const Block* block;
    Shorts cube, tiles;
    Limits limits;
    Longs order, positions;  // the unknown at each position, and the reverse
    Rows<Short> maps;        // on positions
    Long split = 0, m = step->fine.m;

    Long cell(Long position) const { return block->cells[order[position]]; }
    Long cell_bits(Long unknown) const {
        return block->bits[block->cells[unknown]][cube[block->cells[unknown]]];
    }
    Long placed(Long code) const { return 2 * positions[code / 2] + code % 2; }

    // A symmetry followed by a move, if that gives this block of the cube again. So far they act on unknowns.
    void find_maps(const Rows<Short>& moves, const Rows<Short>& symmetries) {
        Shorts spread;
        for (const Long h : step->above) spread.push_back(cube[h]);
        maps.width = std::ssize(block->places);
        for (Long s = -1; s < symmetries.count && maps.count < 4096; ++s)
            for (Long g = 0; g < moves.count; ++g) {
                const auto code = [&](Long h) {
                    return s < 0 ? moves[g][h] : symmetries[s][moves[g][h] / 2] ^ moves[g][h] % 2;
                };
                if (block->modulus > 1 && code(0) != 0) continue;  // only linear maps keep the moment 0
                Long h = 0;
                while (h < step->fine.size && read(spread.data(), code(h), step->coarse_m) == spread[h]) ++h;
                if (h < step->fine.size) continue;
                Short* map = maps.append();
                bool moves_any = false;
                for (Long u = 0; u < maps.width; ++u) {
                    const Long read_at = code(block->places[u]);
                    moves_any |= (map[u] = Short(block->codes[read_at / 2] ^ read_at % 2)) != 2 * u;
                }
                maps.count -= !moves_any;
            }
    }

    // Any order that keeps each cell together is sound. Maps prune most if they keep the left half, so their
    // orbits stay together too; or those of their squares, if one orbit is too long for a half.
    void arrange(Long n) {
        Longs orbit(n);
        std::iota(orbit.begin(), orbit.end(), 0);
        Longs squared = orbit;
        for (Long g = 0; g < maps.count; ++g)
            for (Long u = 0; u < n; ++u) {
                orbit[u] = std::min<Long>(orbit[u], maps[g][u] / 2);
                squared[u] = std::min<Long>(squared[u], maps[g][maps[g][u] / 2] / 2);
            }
        if (3 * std::ranges::count(orbit, orbit.back()) > 2 * n) orbit = squared;
        order.resize(n), positions.resize(n);
        for (Long u = 0; u < n; ++u)
            order[u] = (((cell_bits(u) + 1) << 12 | block->cells[u]) << 12 | orbit[u]) << 12 | u;
        std::ranges::sort(order);
        for (Long j = 0; j < n; ++j) positions[order[j] &= 4095] = j;
        const Rows<Short> on_unknowns = std::exchange(maps, {n});
        for (Long g = 0; g < on_unknowns.count; ++g) {
            Short* map = maps.append();
            for (Long j = 0; j < n; ++j) map[j] = Short(placed(on_unknowns[g][order[j]]));
        }
    }

    Long sum_of(Long position, Long shared, Long share) const {
        return cell(position) == shared ? share : cube[cell(position)];
    }

    // For each position of a half and what its cell still lacks, the least energy from there on; and that of
    // the half.
    std::pair<Rows<Long>, Long> cheapest(Long first, Long last, Long shared, Long share) const {
        Rows<Long> least{step->coarse_m + 1, last - first,
                         Longs((step->coarse_m + 1) * (last - first), NEVER)};
        Long later = 0;
        for (Long j = last - 1; j >= first; --j) {
            const Rows<Long>& options = block->options[order[j]];
            const bool closes = j + 1 == last || cell(j + 1) != cell(j);
            for (Long o = 0; o < options.count; ++o)
                for (Long lack = options[o][SUM]; lack <= sum_of(j, shared, share); ++lack) {
                    const Long rest = lack - options[o][SUM];
                    const Long after = closes ? (rest == 0 ? later : NEVER) : least[j + 1 - first][rest];
                    least[j - first][lack] = std::min(least[j - first][lack], options[o][ENERGY] + after);
                }
            later = least[j - first][sum_of(j, shared, share)];
        }
        return {std::move(least), later};
    }

    // Fills `table` with every assignment to a half, within an energy, and calls `full` for each chunk of
    // them.
    void halves(Long first, Long last, Long shared, Long share, const Rows<Long>& least, Long most, Long part,
                Long parts, Halves& table, Long chunk, const std::function<void()>& full) {
        const Long count = last - first, width = block->options[0].width, waves = table.waves.width;
        Shorts values(count);
        std::vector<const Long*> chosen(count);
        Rows<Long> sums{width, count + 1, Longs((count + 1) * width)};
        std::vector<const Long*> before(count + 1, sums[0]);  // the sums up to each position
        Long summed = 0;                                      // and how far they are right
        const auto flush = [&] {
            std::ranges::sort(table.keys);
            if (!table.keys.empty()) full();
            table.clear();
        };
        const auto keep = [&] {
            limits.poll();
            if (&table == &lefts && !leads(values.data(), count)) return;
            for (Long j = std::exchange(summed, count); j < count; ++j) {
                const bool is_zero = chosen[j][ENERGY] == 0;
                if (!is_zero)
                    std::transform(before[j], before[j] + width, chosen[j], sums[j + 1], std::plus{});
                before[j + 1] = is_zero ? before[j] : sums[j + 1];
            }
            const Long* sum = before[count];
            table.keys.emplace_back(block->modulus > 1 ? sum[MOMENT] % block->modulus : 0, sum[ENERGY],
                                    table.values.count);
            std::ranges::copy(values, table.values.append());
            std::transform(sum + WAVES, sum + WAVES + waves, table.waves.append(),
                           [](Long x) { return Short((x + 32768) >> 16); });
            std::copy(sum + WAVES + waves, sum + width, table.residues.append());
            if (table.values.count == chunk) flush();
        };
        const auto extend = [&](const auto& self, Long j, Long lack, Long spare) -> void {
            if (j == count) return lack == 0 && spare >= 0 ? keep() : void();
            if (j == 0 || cell(first + j) != cell(first + j - 1)) {
                if (lack != 0) return;
                lack = sum_of(first + j, shared, share);
            }
            if (least[j][lack] > spare) return;
            if (&table == &lefts && j == count * 3 / 4) {
                std::uint64_t mixed = 0;
                for (Long i = 0; i < j; ++i) mixed = (mixed + values[i] + 1) * 0x9E3779B97F4A7C15;
                if (Long(mixed >> 32) % parts != part || !leads(values.data(), j)) return;
            }
            const Rows<Long>& options = block->options[order[first + j]];
            for (Long o = 0; o < options.count; ++o) {
                if (options[o][SUM] > lack) continue;
                chosen[j] = options[o], values[j] = Short(options[o][VALUE]), summed = std::min(summed, j);
                self(self, j + 1, lack - options[o][SUM], spare - options[o][ENERGY]);
            }
        };
        table.clear();
        extend(extend, 0, 0, most);
        flush();
    }

    // χ(x)·χ(−x) at the r-th character, which is still to be reduced modulo the prime.
    __int128 residue(Long left, Long right, Long r) const {
        const Long *a = lefts.residues[left] + 2 * r, *b = rights.residues[right] + 2 * r;
        return __int128{a[0] + b[0]} * (a[1] + b[1]);
    }

    Long reduced(__int128 x) const {
        const Long rest = Long(x % step->prime);
        return rest < 0 ? rest + step->prime : rest;
    }

    // With turns it is of no use: see `folded`.
    Long hash(Long left, Long right) const {
        __int128 sum = 0;
        for (Long r = 0; step->turns.count == 0 && 2 * r < lefts.residues.width; ++r)
            sum += residue(left, right, r);
        return reduced(sum);
    }

    void meet(const Window& window, const Shorts& bounds, const Found& found) {
        const Long waves = rights.waves.width, count = rights.values.count;
        tiles.resize((count + TILE) * waves);
        for (Long j = 0; j < count; ++j)
            for (Long w = 0; w < waves; ++w)
                tiles[(j / TILE * waves + w) * TILE + j % TILE] =
                    rights.waves[std::get<2>(rights.keys[j])][w];
        Long begin = 0, end = 0;
        std::pair<Long, Long> previous{-1, -1};
        for (const auto& [moment, energy, left] : lefts.keys) {
            limits.poll();
            if (std::exchange(previous, {moment, energy}) != std::pair{moment, energy}) {
                const auto first_with = [&, wanted = (block->modulus - moment) % block->modulus](Long least) {
                    return std::ranges::lower_bound(rights.keys, std::tuple{wanted, least, Long{0}}) -
                           rights.keys.begin();
                };
                begin = first_with(window.low.back() - energy),
                end = first_with(window.high.back() - energy + 1);
            }
            for (Long start = begin / TILE * TILE; start < end; start += TILE) {
                Short bad[TILE];
                if (!sift(tiles.data() + start * waves, lefts.waves[left], bounds.data(), waves / 2, bad))
                    continue;
                for (Long j = std::max(start, begin); j < std::min(start + TILE, end); ++j) {
                    if (bad[j - start] < 0) continue;
                    const auto& [_, more, right] = rights.keys[j];
                    found(left, right, hash(left, right), energy + more);
                }
            }
        }
    }
};
