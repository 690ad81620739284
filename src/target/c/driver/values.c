/* The arguments of the next run, one for each parameter. */
static argument_ arguments_[sizeof types_ / sizeof *types_];

static void begin_argument(size_t wire) {
    if (wire + 1 > wire_count_) fail(2, "there are more arguments than parameters; a list is one, as in [3,1,2]");
    begin_value(&arguments_[wire], &types_[wire]);
}

static void give_field(size_t wire, span text) {
    begin_argument(wire);
    text = trimmed(text, " \t\v\f\r\n");
    if (begins(text, "[")) feed(text);
    else put_number(text);
    end_value();
}

/* A matrix has a row on each line. */
static void give_cell(size_t wire, span text) {
    if (reader.open == 1 && reader.type->dimensions > 1) open_list();
    (void)wire;
    put_number(text);
}

/* Whether a line starts a list that is more than one row of a table. */
static int opens_list(span text) {
    text = trimmed(text, spaces);
    if (!begins(text, "[")) return 0;
    text = trimmed(between(text.start + 1, text.end), spaces);
    return begins(text, "[]") || !holds(text, "]");
}

/* A header that has the parameter's name picks a column for a list of one dimension. */
static void give_file(size_t wire, const char *path) {
    static const char *names[2], *lower_names[2];
    begin_argument(wire);
    const int dimensions = types_[wire].dimensions;
    if (!dimensions) misfit("a file gives an array or a stack, and a number belongs here");
    FILE *const file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file) {
        refuse(2, whole(path), "cannot be read");
        return;
    }
    names[0] = dimensions == 1 ? parameters_[wire] : NULL;
    lower_names[0] = dimensions == 1 ? lower_parameters_[wire] : NULL;
    const layout cells = {names, lower_names, dimensions == 1, 1, no_lists, give_cell};
    begin_table(file, file == stdin ? "the input" : path, cells);
    int is_literal = 0;
    open_list();
    for (span text; read_line(&text);) {
        if (!has_started && !is_literal && opens_list(text)) {
            begin_argument(wire);
            is_literal = 1, heading_line = 0;
        }
        if (is_literal) {
            if (!take_comment_mark(&text)) feed(text);
        } else if (read_row(text) && dimensions > 1) {
            if (reader.open == 1) open_list();
            close_list();
        }
    }
    end_table();
    if (file != stdin) fclose(file);
    if (!is_literal) close_list();
    end_value();
}

static void give_argument(size_t wire, const char *text) {
    if (*text == '@') give_file(wire, text + 1);
    else give_field(wire, whole(text));
}

/* A long list comes in pieces, and each but the last ends in a comma. */
static void give_defaults(void) {
    const char *const *piece = defaults_;
    for (size_t wire = 0; *piece; wire++) {
        begin_argument(wire);
        do feed(whole(*piece));
        while (ends(whole(*piece++), ","));
        end_value();
    }
}

static layout batch_layout(void) {
    layout batch = {parameters_, lower_parameters_, wire_count_, 1, no_lists, give_field};
    for (size_t wire = 0; parameters_[wire]; wire++) {
        if (types_[wire].dimensions) batch.lists = types_[0].dimensions;
    }
    return batch;
}

/* A number is 0, an array of stated length is zeros, and a stack is empty. */
static void fill_in(size_t wire) {
    const type_ *const type = &types_[wire];
    size_t count = !type->is_stack;
    begin_argument(wire);
    for (int at = 0; at < type->dimensions && !type->is_stack; at++) {
        if (type->lengths[at] == nowhere) misfit("the array has no stated length, and is missing");
        count *= type->lengths[at];
    }
    while (count--) put_cell(0);
    end_value();
}

/* Prints the row or the cell at this offset. */
static void print_value(const argument_ *value, const type_ *type, int depth, size_t offset) {
    if (depth < type->dimensions) {
        putchar('[');
        for (size_t at = 0; at < value->lengths[depth]; at++) {
            if (at) putchar(',');
            print_value(value, type, depth + 1, offset * value->lengths[depth] + at);
        }
        putchar(']');
        return;
    }
    const size_t bytes = cell_bytes(type->width);
    uint64_t bits = bytes == 1 ? ((const uint8_t *)value->cells)[offset]
                  : bytes == 2 ? ((const uint16_t *)value->cells)[offset]
                  : bytes == 4 ? ((const uint32_t *)value->cells)[offset] : ((const uint64_t *)value->cells)[offset];
    char digits[20];
    int count = 0;
    if (!type->width && bits >> 63) putchar('-'), bits = 0 - bits;
    do digits[count++] = (char)('0' + bits % 10);
    while (bits /= 10);
    while (count) putchar(digits[--count]);
}

static void report(int status, const rpp_promise_t *broken) {
    if (status == RPP_OVERFLOW) fail(3, "overflow: a value does not fit in 64 bits");
    if (status == RPP_OUT_OF_MEMORY) fail(3, "out of memory, or a list has too many cells");
    if (status == RPP_TOO_DEEP) fail(3, "the recursion is too deep");
    if (status == RPP_BAD_ARGUMENT) fail(2, "an argument does not fit its parameter");
    if (status != RPP_BROKEN_PROMISE) return;
    begin_failure();
    fprintf(stderr, "broken promise: %s\n --> %s:%ld\n", broken->cause, broken->file, broken->line);
    exit(1);
}

static void run_once(int inverse) {
    rpp_promise_t broken = {"", 0, ""};
    for (size_t wire = 0; parameters_[wire]; wire++) {
        argument_ *const value = &arguments_[wire];
        if (!value->is_given) fill_in(wire);
        const rpp_stack_t stack = {(int64_t *)value->cells, value->count, value->capacity};
        if (types_[wire].is_stack) value->stack = stack;
    }
    report(run_(inverse, arguments_, &broken), &broken);
    for (size_t wire = 0; parameters_[wire]; wire++) {
        argument_ *const value = &arguments_[wire];
        if (types_[wire].is_stack) {
            value->cells = value->stack.cells;
            value->lengths[0] = value->stack.length, value->capacity = value->stack.capacity;
        }
        if (wire) putchar(' ');
        print_value(value, &types_[wire], 0, 0);
        value->is_given = 0;
    }
    putchar('\n');
}
