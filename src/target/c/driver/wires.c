/* The wires of the next run. */
static int64_t *wires;
static size_t given, wires_capacity;

/* Earlier wires that were given no value start at 0. */
static void set_wire(size_t wire, int64_t value) {
    for (; given <= wire; wires[given++] = 0) {
        wires = (int64_t *)with_room(wires, given, &wires_capacity, sizeof *wires);
    }
    wires[wire] = value;
}

static void give_field(size_t wire, span text) { set_wire(wire, (int64_t)number(text, 0, 0)); }

static void give_argument(size_t wire, const char *text) { give_field(wire, whole(text)); }

static void give_defaults(void) {
    for (size_t wire = 0; defaults_[wire]; wire++) give_argument(wire, defaults_[wire]);
}

static int is_ancilla(size_t wire) { return wire + 1 > wire_count_ && wire + 1 <= arity_; }

static layout batch_layout(void) {
    const layout batch = {parameters_, lower_parameters_, wire_count_, is_ancilla(wire_count_), no_lists, give_field};
    return batch;
}

static void run_once(int inverse) {
    const size_t shown = given > arity_ ? given : arity_;
    set_wire(shown, 0);
    for (size_t wire = 0; wire < shown; wire++) {
        if (is_ancilla(wire) && wires[wire] != 0) fail(2, "a procedure's ancillae must be 0");
    }
    const int status = run_(inverse, wires);
    if (status == RPP_OVERFLOW) fail(3, "overflow: a value does not fit in 64 bits");
    if (status == RPP_BROKEN_PROMISE) fail(1, "a procedure's promise is broken");
    const char *gap = "";
    for (size_t wire = 0; wire < shown; wire++) {
        if (is_ancilla(wire)) continue;
        printf("%s%lld", gap, (long long)wires[wire]);
        gap = " ";
    }
    putchar('\n');
    given = 0;
}
