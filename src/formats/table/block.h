// Finds the block of numbers in a delimited table: its columns and its first row.
#pragma once

#include "formats/table/layout.h"

// Sets the layout's columns and first line, by its dialect. False if there is no block.
// `cells` is scratch space.
bool block_find(const Head *head, Layout *layout, Cells *cells);
