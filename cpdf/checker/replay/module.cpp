// The lister, for Python. See _lister.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "solutions.hpp"

namespace nb = nanobind;

namespace {

template <class T>
Rows<T> rows(nb::handle given) {
    const auto array = nb::cast<nb::ndarray<const T, nb::c_contig, nb::device::cpu>>(given);
    Long width = 1;
    for (std::size_t axis = 1; axis < array.ndim(); ++axis) width *= Long(array.shape(axis));
    return {width, Long(array.shape(0)), {array.data(), array.data() + array.size()}};
}

template <class T>
std::vector<Rows<T>> each(nb::handle given) {
    std::vector<Rows<T>> all;
    for (const nb::handle array : given) all.push_back(rows<T>(array));
    return all;
}

nb::bytes bytes(const Rows<Short>& tuples) { return nb::bytes(tuples.data.data(), tuples.bytes()); }

}  // namespace

NB_MODULE(_lister, module) {  // NOLINT(performance-unnecessary-value-param): nanobind declares it
    static const auto list = [](nb::handle from, const char* name) {
        return rows<Long>(from.attr(name)).data;
    };
    static const auto number = [](nb::handle from, const char* name) {
        return nb::cast<Long>(from.attr(name));
    };
    static const auto level = [](nb::handle from) {
        return Level{number(from, "size"), number(from, "m"), list(from, "kinds"),
                     each<Short>(from.attr("moves"))};
    };
    nb::class_<Level>(module, "Level")
        .def("__init__", [](Level* self, nb::handle from) { new (self) Level(level(from)); })
        .def("normalised", [](const Level& self, nb::handle given) {
            Rows<Short> tuples = rows<Short>(given);
            if (const nb::gil_scoped_release released; true)
                for (Long i = 0; i < tuples.count; ++i) self.normalise(tuples[i]);
            return bytes(tuples);
        });
    nb::class_<Step>(module, "Step").def("__init__", [](Step* self, nb::handle from) {
        std::vector<Block> blocks;
        for (const nb::handle block : from.attr("blocks"))
            blocks.push_back({list(block, "codes"), list(block, "places"), list(block, "cells"),
                              each<Long>(block.attr("options")), rows<Long>(block.attr("bits")),
                              number(block, "modulus")});
        const nb::object coarse = from.attr("coarse");
        new (self) Step{level(from.attr("fine")),
                        number(coarse, "size"),
                        number(coarse, "m"),
                        list(from, "above"),
                        blocks,
                        number(from, "energy"),
                        list(from, "totals"),
                        nb::cast<bool>(from.attr("tight")),
                        number(from, "prime"),
                        number(from, "hash"),
                        rows<Long>(from.attr("shifts")),
                        list(from, "overlaps"),
                        rows<Short>(from.attr("turns")),
                        number(from, "half"),
                        rows<Long>(from.attr("probes")),
                        list(from, "slices"),
                        number(from, "key")};
    });
    nb::class_<Lister>(module, "Lister")
        .def(
            "__init__",
            [](Lister* self, const Step& step, Long memory, const nb::ndarray<std::uint8_t>& stop) {
                new (self) Lister(step, {memory, stop.data()});
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 4>())
        .def("run", [](Lister& self, nb::handle given, nb::handle leads, nb::handle maps, Long part,
                       Long parts, nb::handle sink) {
            const Rows<Short> cubes = rows<Short>(given);
            const Longs lead = rows<Long>(leads).data;
            const std::vector<Rows<Short>> symmetries = each<Short>(maps);
            const Lister::Sink send = [&](const Rows<Short>& tuples) {
                const nb::gil_scoped_acquire held;
                sink(bytes(tuples));
            };
            const nb::gil_scoped_release released;
            try {
                for (Long i = 0; i < cubes.count; ++i)
                    self.list(cubes[i], lead[i], symmetries[i], part, parts, send);
            } catch (const Stopped&) {
                return false;
            }
            self.flush(send);
            return true;
        });
}
