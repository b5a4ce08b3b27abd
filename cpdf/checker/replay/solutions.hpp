// The solutions of a cube, by meeting in the middle. The blocks are put in order, the one with most lifts
// first. Those from `middle` on are combined in a table, and the others are combined and looked up by their
// hash. The first block of each side is never listed whole, so memory bounds only the others.
// With slices every block is listed whole, in buckets by its key, and the sides meet one slice at a time.
// A tuple whose hash is right by chance is passed on too.
#pragma once

#include <new>
#include <span>

#include "lifts.hpp"
#include "sides.hpp"

class Lister {
public:
    using Sink = std::function<void(const Rows<Short>&)>;

    Lister(const Step& step, const Limits& limits) : step(step), limits(limits), t(std::ssize(step.blocks)) {
        if (t > 2) {
            for (const Long total : step.totals) add_room(total + 1);
            for (const Long overlap : step.overlaps) add_room(overlap);
        }
        found.width = t * step.fine.size, table.lifts.width = t - middle;
    }

    // Every solution is equivalent to one that some part sends. `symmetries` are maps of the block `lead`.
    void list(const Short* cube, Long lead, const Rows<Short>& symmetries, Long part, Long parts,
              const Sink& sink) {
        const std::span whole_cube(cube, t * step.coarse_size);
        const bool is_at_hand = std::ranges::equal(std::exchange(at_hand, {}), whole_cube);
        if (!is_at_hand && !prepare(cube, lead, symmetries)) return;
        if (has_slices) {
            for (Long i = part; i < std::ssize(step.slices); i += parts) meet(step.slices[i], sink);
        } else {
            const auto look_up = [&] { stream(part, parts, sink); };
            const bool is_whole = is_at_hand || tabulate(look_up);
            look_up();
            if (!is_whole) return;
        }
        at_hand.assign(whole_cube.begin(), whole_cube.end());
    }

    void flush(const Sink& sink) {
        if (found.count > 0) sink(found);
        found.clear();
    }

private:
    // One block with the lifts that are kept of it.
    struct Slot {
        Long block;
        Lifts lifts;
        bool follows_twin;
        Window range;  // of what it may add to the sums
        Longs hashes = {};
        Rows<Short> values = {};
        std::vector<Bucket> buckets = {};  // by key. If the slot is streamed, just its latest lift is there
        // For `combine`: the rows to try with their hashes, and the key and the room once one is chosen.
        Ints tried = {};
        Longs sums = {};
        Long key = 0;
        std::vector<Byte> left = {};

        void clear() { hashes.clear(), values.clear(); }
        Long bytes() const {
            return 20 * values.count + values.bytes() +
                   (values.count + TILE * std::ssize(buckets)) * std::ssize(left);
        }
    };

    const Step& step;
    Limits limits;
    Long t, middle = (t + 1) / 2;
    bool has_turns = step.turns.count > 0, has_slices = !step.slices.empty();
    std::vector<Byte> room;  // bounds on the sums of powers and PAFs,
    Longs units;             // each in a unit of its own
    Shorts at_hand;          // the cube whose lists are made, and without slices its whole table too
    std::vector<Slot> slots;
    Longs chosen = Longs(t);
    Table table;     // of the blocks from `middle` on
    Long spare = 0;  // bytes for it
    Rows<Short> found;

    bool is_streamed(Long s) const { return s % middle == 0 && !has_slices; }

    // Needs are rounded down to the unit too. Then their sum is at most the bound, rounded down.
    void add_room(Long bound) {
        units.push_back(bound / 128 + 1), room.push_back(Byte(bound / units.back()));
    }
    Byte need(Long c, Long amount) const { return Byte(std::min<Long>(Int(amount) / Int(units[c]), 127)); }

    // Orders the slots, and lists those that are not streamed. False if one has no lift.
    bool prepare(const Short* cube, Long lead, const Rows<Short>& symmetries) {
        if (has_turns || has_slices) lead = -1;  // the multipliers are spent already
        const auto row = [&](Long i) { return std::span(cube + i * step.coarse_size, step.coarse_size); };
        std::vector<Slot> blocks;
        std::vector<std::tuple<Long, Long, Long>> order;
        for (Long i = 0; i < t; ++i) {
            Lifts lifts(step, i, row(i).data(), i == lead ? symmetries : step.turns, limits);
            if (lifts.least_energy >= NEVER) return false;
            Window range{Longs(step.totals.size() + 1), Longs(step.totals.size() + 1, NEVER)};
            range.low.back() = lifts.least_energy;
            // Twins have the same lifts and may be swapped, so they may be sorted by key and hash.
            Long twin = 0;
            while (twin < i &&
                   (has_turns || lead == i || lead == twin || step.fine.kinds[twin] != step.fine.kinds[i] ||
                    !std::ranges::equal(row(twin), row(i))))
                ++twin;
            order.emplace_back(-lifts.bits, twin, i);
            blocks.push_back({i, std::move(lifts), false, std::move(range)});
        }
        std::ranges::sort(order);
        slots.clear();
        for (Long s = 0; s < t; ++s) {
            slots.push_back(std::move(blocks[std::get<2>(order[s])]));
            // A swap between the sides would change the slice.
            slots[s].follows_twin =
                s > 0 && std::get<1>(order[s]) == std::get<1>(order[s - 1]) && !(has_slices && s == middle);
            slots[s].values.width = std::ssize(step.blocks[slots[s].block].places);
            slots[s].left = room, slots[s].buckets.assign(Long{1} << step.probes.count, {std::ssize(room)});
        }
        spare = std::min(limits.memory / 3, Long{1} << 33);  // so that an Int counts the rows
        for (Long s = t - 1; s >= 0; --s) {
            if (is_streamed(s)) continue;
            lift(s, 0, 1, [&] { return slots[s].bytes() > spare ? throw std::bad_alloc() : void(); });
            if (slots[s].hashes.empty()) return false;
            spare -= slots[s].bytes();
        }
        spare += std::min(limits.memory / 8, Long{1} << 32);
        return true;
    }

    // Enters each second side with this key. A table that outgrows the memory is used and begun again, and
    // then this is false.
    template <class Use>
    bool enter(Long key, const Use& look_up) {
        bool is_whole = true;
        combine(middle, t, key, [&](Long hash) {
            table.hashes.push_back(hash);
            Int* lifts = table.lifts.append();
            for (Long s = middle; s < t; ++s) lifts[s - middle] = Int(chosen[s]);
            if (table.bytes() >= spare) table.index(), look_up(), table.clear(), is_whole = false;
        });
        return is_whole;
    }

    // False if the table was made in pieces. The last piece is still to be used.
    bool tabulate(const std::function<void()>& look_up) {
        bool is_whole = true;
        table.clear();
        if (t == 1)
            table.hashes.push_back(0), table.lifts.append();
        else
            lift(middle, 0, 1, [&] {
                is_whole &= enter(0, look_up);
                if (slots[middle].bytes() + table.bytes() < spare) return;
                table.index(), look_up();
                slots[middle].clear(), table.clear(), is_whole = false;
            });
        table.index();
        return is_whole;
    }

    // The solutions whose first side has this key.
    void meet(Long slice, const Sink& sink) {
        const auto look_up = [&] {
            if (!table.hashes.empty()) combine(0, middle, slice, [&](Long hash) { match(hash, sink); });
        };
        table.clear();
        enter(slice ^ step.key, look_up);
        table.index(), look_up();
    }

    // What the others may add leaves a window for a block.
    Window window(Long s) const {
        Window left{step.totals, step.totals};
        for (Long& high : left.high) high += 1 + POWER_ERROR;
        for (Long& low : left.low) low = step.tight ? low - POWER_ERROR : 0;
        left.low.push_back(step.energy), left.high.push_back(step.energy);
        for (Long other = 0; other < t; ++other)
            for (Long c = 0; other != s && c < std::ssize(left.low); ++c)
                left.low[c] -= slots[other].range.high[c], left.high[c] -= slots[other].range.low[c];
        return left;
    }

    // Appends each lift of a slot, chooses it, and calls `then`.
    void lift(Long s, Long part, Long parts, const std::function<void()>& then) {
        slots[s].lifts.list(window(s), part, parts, [&](Long left, Long right, Long hash, Long energy) {
            if (append(s, left, right, hash, energy)) then();
        });
    }

    bool append(Long s, Long left, Long right, Long hash, Long energy) {
        Slot& slot = slots[s];
        const Halves &a = slot.lifts.lefts, &b = slot.lifts.rights;
        Short* values = slot.values.append();
        std::copy_n(b.values[right], b.values.width, std::copy_n(a.values[left], a.values.width, values));
        if (!slot.lifts.leads(values, slot.values.width)) return --slot.values.count, false;
        const Long characters = std::ssize(step.totals);
        if (slot.hashes.empty())
            std::ranges::fill(slot.range.low, NEVER), std::ranges::fill(slot.range.high, 0);
        chosen[s] = std::ssize(slot.hashes);
        slot.hashes.push_back(has_turns ? slot.lifts.folded(left, right) : hash);
        Shorts x(t > 2 && step.shifts.count + step.probes.count > 0 ? step.fine.size : 0);
        if (!x.empty()) slot.lifts.expand(values, x.data());
        const auto paf = [&](const Long* shift) {
            Long sum = 0;
            for (Long h = 0; h < step.fine.size; ++h) sum += Long{x[h]} * x[shift[h]];
            return sum;
        };
        Long key = 0;
        for (Long g = 0; g < step.probes.count; ++g) key |= paf(step.probes[g]) % 2 << g;
        Bucket& bucket = slot.buckets[key];
        if (is_streamed(s)) bucket.clear();
        const Long row = bucket.append(chosen[s], slot.hashes.back());
        for (Long c = 0; c <= characters; ++c) {
            const auto wave = [&](Long w) { return Short(a.waves[left][w] + b.waves[right][w]); };
            const Long p = c < characters ? power(wave(2 * c), wave(2 * c + 1)) : energy;
            const Long error = c < characters ? POWER_ERROR : 0, least = std::max<Long>(p - error, 0);
            // A lift that stands for its turns may have its least power at any character.
            slot.range.low[c] = has_turns && c < characters ? 0 : std::min(slot.range.low[c], least);
            slot.range.high[c] = std::max(slot.range.high[c], p + error);
            if (t > 2 && c < characters) bucket.at(row, c) = need(c, least);
        }
        for (Long g = 0; t > 2 && g < step.shifts.count; ++g)
            bucket.at(row, characters + g) = need(characters + g, std::min<Long>(paf(step.shifts[g]), 4096));
        return true;
    }

    // Chooses in turn each side with this key whose lifts fit together, and gives its hash to `then`.
    // No need is negative.
    template <class Then>
    void combine(Long first, Long last, Long side_key, const Then& then) {
        const auto extend = [&](const auto& self, Long s, const Byte* left, Long lack, Long hash) -> void {
            limits.poll();
            Slot& slot = slots[s];
            const bool closes = s + 1 == last, is_ordered = s > first && slot.follows_twin;
            for (slot.key = closes ? lack : 0; slot.key < (closes ? lack + 1 : std::ssize(slot.buckets));
                 ++slot.key) {
                if (is_ordered && slot.key < slots[s - 1].key) continue;
                Bucket& bucket = slot.buckets[slot.key];
                if (s > first) {
                    bucket.find_fitting(left, slot.tried);
                } else {
                    slot.tried.resize(bucket.lifts.size());
                    std::iota(slot.tried.begin(), slot.tried.end(), 0);
                }
                if (is_ordered && slot.key == slots[s - 1].key)
                    std::erase_if(slot.tried, [&](Int j) {
                        return bucket.hashes[j] < slots[s - 1].hashes[chosen[s - 1]];
                    });
                const auto with = [&](Long j) {
                    const Long sum = hash + bucket.hashes[j];
                    return sum < step.prime ? sum : sum - step.prime;
                };
                if (!closes) {
                    for (const Int j : slot.tried)
                        if (bucket.take(j, left, slot.left.data()))
                            chosen[s] = bucket.lifts[j],
                            self(self, s + 1, slot.left.data(), lack ^ slot.key, with(j));
                    continue;
                }
                Long count = 0;
                slot.sums.resize(std::max(slot.sums.size(), slot.tried.size()));
                for (const Int j : slot.tried) {
                    slot.sums[count] = with(j), slot.tried[count] = j;
                    count += first > 0 || table.may_have(wanted(with(j)));
                }
                for (Long i = 0; i < count; ++i) chosen[s] = bucket.lifts[slot.tried[i]], then(slot.sums[i]);
            }
        };
        extend(extend, first, room.data(), side_key, 0);
    }

    // The hash that completes this one.
    Long wanted(Long hash) const { return step.hash - hash + (step.hash < hash ? step.prime : 0); }

    // Sends the chosen first side with each entry of the table that completes its hash.
    void match(Long hash, const Sink& sink) {
        for (Long e = table.find(wanted(hash)); e >= 0; e = table.find(wanted(hash), e)) {
            const auto pick = [&](Long s) { return s < middle ? chosen[s] : table.lifts[e][s - middle]; };
            if (middle < t && slots[middle].follows_twin &&
                slots[middle].hashes[pick(middle)] < slots[middle - 1].hashes[pick(middle - 1)])
                continue;
            Shorts tuple(found.width);
            for (Long s = 0; s < t; ++s)
                slots[s].lifts.expand(slots[s].values[pick(s)], &tuple[slots[s].block * step.fine.size]);
            for (Long g = -1; g < step.turns.count; ++g) {
                Short* turned = found.append();
                std::ranges::copy(tuple, turned);
                for (Long h = 0, at = slots[0].block * step.fine.size; g >= 0 && h < step.fine.size; ++h)
                    turned[at + h] = tuple[at + step.turns[g][h] / 2];
                step.fine.normalise(turned);
            }
            if (found.bytes() > 1 << 20) flush(sink);
        }
    }

    void stream(Long part, Long parts, const Sink& sink) {
        if (table.hashes.empty()) return;
        const Window range = slots[0].range;
        slots[0].lifts.list(window(0), part, parts, [&](Long left, Long right, Long hash, Long energy) {
            if (middle == 1 && !has_turns && !table.may_have(wanted(hash))) return;
            slots[0].clear();
            if (append(0, left, right, hash, energy))
                combine(0, middle, 0, [&](Long sum) { match(sum, sink); });
        });
        slots[0].range = range;
    }
};
