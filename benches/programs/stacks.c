#include "lists.h"

/* Each has room for all that it will hold. */
typedef struct { int64_t *cells; long length; } stack;

static inline void push(stack *s, int64_t value) { s->cells[s->length++] = value; }
static inline int64_t pop(stack *s) { return s->cells[--s->length]; }
static inline int64_t top(const stack *s) { return s->cells[s->length - 1]; }

static void encode(stack *text, stack *runs) {
    while (text->length) {
        const int64_t value = top(text);
        int64_t count = 0;
        for (; text->length && top(text) == value; count++) pop(text);
        push(runs, value);
        push(runs, count);
    }
}

static void decode(stack *text, stack *runs) {
    while (runs->length) {
        int64_t count = pop(runs);
        const int64_t value = pop(runs);
        for (; count > 0; count--) push(text, value);
    }
}

int main(int argc, char **argv) {
    const long rounds = atol(argv[1]);
    int64_t total = atol(argv[2]);
    long n;
    int64_t *cells = read_cells(argv[3], &n);
    stack text = {cells, n};
    stack runs = {malloc(2 * n * sizeof *cells), 0}, spare = {malloc(n * sizeof *cells), 0};
    for (long round = 0; round < rounds; round++) {
        encode(&text, &runs);
        total += runs.length + top(&runs);
        decode(&text, &runs);
        while (text.length) push(&spare, pop(&text));
        const stack turned = spare;
        spare = text;
        text = turned;
    }
    printf("%ld %" PRId64 " ", rounds, total);
    print_cells(text.cells, text.length, "\n");
    free(text.cells);
    free(runs.cells);
    free(spare.cells);
}
