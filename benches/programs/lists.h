/* Reads and prints the arguments of the hand-written programs. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The numbers in the file that `@FILE` names. */
static inline int64_t *read_cells(const char *argument, long *count) {
    FILE *file = fopen(argument + 1, "r");
    if (!file) exit(2);
    fseek(file, 0, SEEK_END);
    int64_t *cells = malloc((ftell(file) / 2 + 1) * sizeof *cells);
    if (!cells) exit(3);
    rewind(file);
    for (*count = 0; fscanf(file, "%" SCNd64, &cells[*count]) == 1;) ++*count;
    fclose(file);
    return cells;
}

static inline void print_cells(const int64_t *cells, long count, const char *after) {
    putchar('[');
    for (long i = 0; i < count; i++) printf(i ? ",%" PRId64 : "%" PRId64, cells[i]);
    printf("]%s", after);
}
