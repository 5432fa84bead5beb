// Sorting things into kinds.
#pragma once

#include <map>

#include "support/numeric.hpp"

namespace tousched {

// Items with equal keys together. Groups and their members keep the order given.
template <class Key>
std::vector<std::vector<int>> grouped_by(const std::vector<int>& items, Key key) {
    std::map<decltype(key(0)), int> known;
    std::vector<std::vector<int>> groups;
    for (int item : items) {
        const auto [entry, is_new] = known.try_emplace(key(item), count(groups));
        if (is_new) groups.emplace_back();
        groups[entry->second].push_back(item);
    }
    return groups;
}

}  // namespace tousched
