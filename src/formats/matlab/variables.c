#include "formats/matlab/variables.h"

#include "base/array.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Simulink nests its logs three deep. A longer array of structs or cells holds no captures.
enum { MOST_DEPTH = 6, MOST_ELEMENTS = 256 };

// matio tells of many faults only in its log, whose function takes no context.
static bool has_complained;

static void note_complaint(int level, __attribute__((unused)) char *message) {
    has_complained |= (level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL)) != 0;
}

// Dimensions of 1 do not count, so Simulink's 2 x 1 x N is a matrix.
static Variable measure(matvar_t *stored, const char *name) {
    Variable variable = {.kind = VARIABLE_OTHER, .rows = 1, .columns = 1, .stored = stored};
    text_copy_printable(variable.name, sizeof variable.name, name);
    size_t sizes[3] = {1, 1, 1};
    size_t count = 0;
    for (int i = 0; stored->dims != NULL && i < stored->rank && count < COUNT_OF(sizes); i++) {
        if (stored->dims[i] != 1 || stored->rank == 2) {
            sizes[count++] = stored->dims[i];
        }
    }
    variable.rows = sizes[0];
    variable.columns = sizes[1];
    if (stored->dims != NULL && count <= 2 && !stored->isComplex && !stored->isLogical) {
        bool is_number = stored->class_type >= MAT_C_DOUBLE && stored->class_type <= MAT_C_UINT64;
        variable.kind = is_number                          ? VARIABLE_NUMBERS
                        : stored->class_type == MAT_C_CHAR ? VARIABLE_TEXT
                                                           : VARIABLE_OTHER;
    }
    return variable;
}

// Appends the fields or cells of a variable. False when memory runs out.
static bool add_members(MatFile *mat, Variable whole, bool *has_members) {
    matvar_t *stored = whole.stored;
    bool is_struct = stored->class_type == MAT_C_STRUCT;
    char *const *fields = is_struct ? mat->matio->field_names(stored) : NULL;
    size_t field_count = fields != NULL ? mat->matio->count_fields(stored)
                                        : (size_t)(stored->class_type == MAT_C_CELL);
    size_t count =
        field_count > 0 && stored->data != NULL ? stored->nbytes / sizeof(matvar_t *) : 0;
    *has_members = count > 0 && count <= MOST_ELEMENTS * field_count;
    for (size_t i = 0; *has_members && i < count && mat->variables.count < MOST_VARIABLES; i++) {
        char name[VARIABLE_NAME_SIZE];
        text_copy(name, sizeof name, whole.name);
        if (count > field_count || !is_struct) {
            text_append(name, sizeof name, ".%zu", i / field_count + 1);
        }
        if (fields != NULL && fields[i % field_count] != NULL) {
            text_append(name, sizeof name, ".%s", fields[i % field_count]);
        }
        matvar_t *member = ((matvar_t **)stored->data)[i];
        if (member != NULL && !array_push(&mat->variables, measure(member, name))) {
            return false;
        }
    }
    return true;
}

// Puts the members of each struct and cell array in its place, one level deep.
static bool unfold(MatFile *mat) {
    VariableList folded = mat->variables;
    mat->variables = (VariableList){0};
    bool has_room = true;
    for (size_t i = 0; has_room && i < folded.count; i++) {
        bool has_members = false;
        has_room = add_members(mat, folded.items[i], &has_members) &&
                   (has_members || array_push(&mat->variables, folded.items[i]));
    }
    free(folded.items);
    return has_room;
}

bool mat_file_open(MatFile *mat, const Matio *matio, const char *path, Error *error) {
    matio->set_log("pulselock", note_complaint);
    *mat = (MatFile){matio, .file = matio->open(path, MAT_ACC_RDONLY)};
    if (mat->file == NULL) {
        return fail(error, "this MATLAB file is damaged or cut off, or of a version that cannot be "
                           "read here: copy it again, or save it with -v7");
    }
    bool has_room = true;
    while (has_room && mat->tops.count < MOST_VARIABLES) {
        has_complained = false;
        matvar_t *top = matio->read_next_info(mat->file);
        mat->is_partial |= has_complained;
        if (top == NULL) {
            break;
        }
        // MATLAB keeps the insides of its objects in a last variable that has no name.
        has_room = array_push(&mat->tops, (Variable){.stored = top}) &&
                   (top->name == NULL || !isalpha((unsigned char)top->name[0]) ||
                    array_push(&mat->variables, measure(top, top->name)));
    }
    for (int depth = 0; has_room && depth < MOST_DEPTH; depth++) {
        has_room = unfold(mat);
    }
    mat->is_partial |= mat->variables.count >= MOST_VARIABLES;
    return has_room || fail_memory(error);
}

void mat_file_close(MatFile *mat) {
    for (size_t i = 0; i < mat->tops.count; i++) {
        mat->matio->free_variable(mat->tops.items[i].stored);
    }
    if (mat->file != NULL) {
        mat->matio->close(mat->file);
    }
    free(mat->tops.items);
    free(mat->variables.items);
}

static size_t value_size(enum matio_types type) {
    switch (type) {
    case MAT_T_INT8:
    case MAT_T_UINT8:
    case MAT_T_UTF8:
        return 1;
    case MAT_T_INT16:
    case MAT_T_UINT16:
    case MAT_T_UTF16:
        return 2;
    case MAT_T_INT32:
    case MAT_T_UINT32:
    case MAT_T_SINGLE:
        return 4;
    case MAT_T_INT64:
    case MAT_T_UINT64:
    case MAT_T_DOUBLE:
        return 8;
    default:
        return 0;
    }
}

bool variable_load(MatFile *mat, const Variable *variable, Error *error) {
    matvar_t *stored = variable->stored;
    has_complained = false;
    bool is_read = stored->data != NULL || mat->matio->read_data(mat->file, stored) == 0;
    double size = (double)value_size(stored->data_type);
    return (is_read && !has_complained && stored->data != NULL && size > 0 &&
            (double)stored->nbytes >= size * (double)variable->rows * (double)variable->columns) ||
           fail(error,
                "the variable %s is damaged, or too large to unpack: copy the file again, or save "
                "a shorter part",
                variable->name);
}

double variable_value(const Variable *variable, size_t index) {
    const void *values = variable->stored->data;
    switch (variable->stored->data_type) {
    case MAT_T_DOUBLE:
        return ((const double *)values)[index];
    case MAT_T_SINGLE:
        return ((const float *)values)[index];
    case MAT_T_INT64:
        return (double)((const int64_t *)values)[index];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)values)[index];
    case MAT_T_INT32:
        return ((const int32_t *)values)[index];
    case MAT_T_UINT32:
        return ((const uint32_t *)values)[index];
    case MAT_T_INT16:
        return ((const int16_t *)values)[index];
    case MAT_T_UINT16:
    case MAT_T_UTF16:
        return ((const uint16_t *)values)[index];
    case MAT_T_INT8:
        return ((const int8_t *)values)[index];
    default:
        return ((const uint8_t *)values)[index];
    }
}

const char *variable_short_name(const Variable *variable) {
    const char *dot = strrchr(variable->name, '.');
    return dot != NULL && !isdigit((unsigned char)dot[1]) ? dot + 1 : variable->name;
}
