// What is never cut: addresses, numbers, times, dates, initialisms, emoticons and runs of a mark.
#pragma once

#include "text/pieces.h"

namespace srparse {

// Makes one piece of each.
void merge_units(Pieces& pieces, const Lexicon& lexicon);

}  // namespace srparse
