// The variables of a MATLAB file as one flat list, with the fields of structs and the cells of
// cell arrays among them.
#pragma once

#include "base/os/matio_library.h"

enum { VARIABLE_NAME_SIZE = 128, MOST_VARIABLES = 4096 };

typedef enum { VARIABLE_NUMBERS, VARIABLE_TEXT, VARIABLE_OTHER } VariableKind;

typedef struct {
    char name[VARIABLE_NAME_SIZE]; // "data", "capture.red", or "runs.2.red" for runs(2).red
    VariableKind kind;             // numbers are real, in a vector or a matrix
    size_t rows, columns;
    matvar_t *stored;
} Variable;

typedef struct {
    Variable *items;
    size_t count, capacity;
} VariableList;

typedef struct {
    const Matio *matio;
    mat_t *file;
    VariableList variables;
    VariableList tops; // those that are part of no other, which own the rest
    bool is_partial;   // the library could not list them all
} MatFile;

// Lists the variables, without their values where the library allows. Close it either way.
bool mat_file_open(MatFile *mat, const Matio *matio, const char *path, Error *error);
void mat_file_close(MatFile *mat);

// Reads the values of a variable of numbers or text.
bool variable_load(MatFile *mat, const Variable *variable, Error *error);

// A value of a loaded variable, counted down its columns.
double variable_value(const Variable *variable, size_t index);

// A capture has more samples than channels, whichever way it lies.
static inline size_t variable_length(const Variable *variable) {
    return variable->rows > variable->columns ? variable->rows : variable->columns;
}

static inline size_t variable_width(const Variable *variable) {
    return variable->rows > variable->columns ? variable->columns : variable->rows;
}

// The name without the structs that hold it.
const char *variable_short_name(const Variable *variable);
