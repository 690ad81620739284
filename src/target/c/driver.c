/* A command line in the manner of `rpp run`: [--inverse] [--batch] [INT]... */

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void fail(int status, const char *message, const char *detail) {
    fprintf(stderr, "error: %s%s\n", message, detail);
    exit(status);
}

static void *grown(void *block, size_t bytes) {
    block = realloc(block, bytes);
    if (!block) fail(3, "out of memory", "");
    return block;
}

/* The wires of the next run. */
static int64_t *row;
static size_t row_length, row_capacity;

static void append(int64_t value) {
    if (row_length == row_capacity) {
        row_capacity = 2 * row_capacity + 16;
        row = (int64_t *)grown(row, row_capacity * sizeof *row);
    }
    row[row_length++] = value;
}

static void append_text(const char *text) {
    const char *digits = text + (*text == '-' || *text == '+');
    if (!*digits || digits[strspn(digits, "0123456789")]) fail(2, "not an integer: ", text);
    errno = 0;
    const long long value = strtoll(text, NULL, 10);
    if (errno || value != (int64_t)value) fail(3, "overflow: more than 64 bits in ", text);
    append((int64_t)value);
}

static int is_ancilla(size_t wire) { return wire + 1 > RUN_WIRES && wire + 1 <= RUN_ARITY; }

static void run_row(int inverse) {
    const size_t given = row_length;
    while (row_length <= RUN_ARITY) append(0);
    for (size_t wire = 0; wire < given; wire++) {
        if (is_ancilla(wire) && row[wire] != 0) fail(2, "a procedure's ancillae must be 0", "");
    }
    const int status = inverse ? RUN_BACKWARDS(row) : RUN_FORWARDS(row);
    if (status == RPP_OVERFLOW) fail(3, "overflow: a value does not fit in 64 bits", "");
    if (status == RPP_BROKEN_PROMISE) fail(1, "a procedure's promise is broken", "");
    const char *gap = "";
    for (size_t wire = 0; wire < given || wire + 1 <= RUN_WIRES; wire++) {
        if (is_ancilla(wire)) continue;
        printf("%s%" PRId64, gap, row[wire]);
        gap = " ";
    }
    putchar('\n');
    row_length = 0;
}

/* One run for each line that has numbers. A `#` opens a comment. */
static void run_batch(int inverse) {
    char *word = NULL;
    size_t length = 0, capacity = 0;
    for (int letter = 0, in_comment = 0; letter != EOF;) {
        letter = getchar();
        const int ends_line = letter == EOF || letter == '\n' || letter == '\r';
        in_comment = !ends_line && (in_comment || letter == '#');
        if (letter == 0) fail(2, "the input is not plain text", "");
        if (!ends_line && !in_comment && !strchr(" \t,;", letter)) {
            if (length + 2 > capacity) word = (char *)grown(word, capacity = 2 * capacity + 32);
            word[length++] = (char)letter;
            word[length] = '\0';
            if (strcmp(word, "\xEF\xBB\xBF") == 0) length = 0;
            continue;
        }
        if (length > 0) append_text(word);
        length = 0;
        if (ends_line && row_length > 0) run_row(inverse);
    }
    free(word);
}

int main(int count, char **arguments) {
    static const char *const defaults[] = {RUN_DEFAULTS};
    int inverse = 0, batch = 0;
    for (int index = 1; index < count; index++) {
        if (strcmp(arguments[index], "--inverse") == 0) inverse = 1;
        else if (strcmp(arguments[index], "--batch") == 0) batch = 1;
        else if (strcmp(arguments[index], "--") != 0) append_text(arguments[index]);
    }
    if (batch && row_length > 0) fail(2, "--batch takes its numbers from standard input", "");
    if (batch) {
        run_batch(inverse);
    } else {
        const int given = row_length > 0;
        for (const char *const *text = defaults; !given && *text; text++) append_text(*text);
        run_row(inverse);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) fail(2, "cannot write the output", "");
    return 0;
}
