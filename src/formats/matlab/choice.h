// Chooses, by their names and sizes, the variables of a MATLAB file that make up the capture.
#pragma once

#include "formats/file.h"
#include "formats/matlab/variables.h"

typedef struct {
    const Variable *signals[SOURCE_MOST_CHANNELS]; // of one length, in the file's order
    size_t signal_count;
    size_t width;         // of them all together
    const Variable *time; // or NULL
} Choice;

// Adds a warning that lists the others if they could be the capture too.
bool choice_make(const VariableList *variables, const FileOptions *options, Choice *choice,
                 Warnings *warnings, Error *error);

// The text that convert stores beside the samples, or NULL.
const Variable *choice_find_description(const VariableList *variables);

typedef enum { RATE_NONE, RATE_PERHAPS, RATE_AS_INTERVAL, RATE_IN_HZ } RateKind;

// Whether the variable is one number whose name says that it gives the sample rate.
RateKind choice_rate_kind(const Variable *variable);

// Whether both are fields of the same struct, or of none.
bool choice_are_siblings(const Variable *a, const Variable *b);

// The name of a column, counted from 0: "red" for a vector, and "data_2" for a matrix. It is
// spelt as --red, --ir or --ppg spell it, and with its structs where the short name is taken.
void choice_name_column(const Choice *choice, const Variable *variable, size_t column,
                        const FileOptions *options, char *name, size_t size);
