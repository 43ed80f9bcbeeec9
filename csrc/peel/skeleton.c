/* A circuit's skeleton, for inferring layouts: who meets whom once swaps are undone, and how. */
#include "peel/blocks.h"

static const double FAINT = 1e-8; /* compilers drop blocks far weaker than this */

static const cplx PAULIS[3][4] = {{0, 1, 1, 0}, {0, -I, I, 0}, {1, 0, 0, -1}};
static const double START[3][3] = {{0.31, 0.17, -0.11}, {0.17, 0.83, 0.23}, {-0.11, 0.23, 0.52}};

/* transfer[i][j] is the weight of Pauli i in what Pauli j becomes on the same wire. */
static void transfer_of(const qc_block *block, int leg, double transfer[3][3]) {
    int arity = block->gate.arity, count = 1 << 2 * arity;
    cplx after[3][16], before[16], transposed[4];
    for (int i = 0; i < 3; i++)
        qc_apply(memcpy(after[i], block->matrix, sizeof before), 2 * arity, PAULIS[i], 1, &(int){arity + leg});
    for (int j = 0; j < 3; j++) {
        qc_variant(transposed, PAULIS[j], 1, true, false);
        qc_apply(memcpy(before, block->matrix, sizeof before), 2 * arity, transposed, 1, &leg);
        for (int i = 0; i < 3; i++) {
            transfer[i][j] = 0;
            for (int x = 0; x < count; x++) transfer[i][j] += creal(conj(after[i][x]) * before[x]) / (1 << arity);
        }
    }
}

/* `axes` describes, on the Bloch sphere, what the wire's last contact left alone. Returns how well this block's input
 * agrees with it, and moves it past the block: a contact replaces it, and anything else turns it. */
static double follow(double axes[3][3], const qc_block *block, int leg, bool contact) {
    double t[3][3], next[3][3] = {{0}}, agreement = 0;
    transfer_of(block, leg, t);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++) {
                agreement += t[k][i] * axes[i][j] * t[k][j];
                if (contact) next[i][j] += t[i][k] * t[j][k];
                for (int l = 0; l < 3 && !contact; l++) next[i][j] += t[i][k] * axes[k][l] * t[j][l];
            }
    memcpy(axes, next, sizeof next);
    return agreement;
}

static int32_t skeleton(qc_run *run, const qc_blocks *blocks, int32_t depth, qc_contact *contacts, cplx *rest) {
    double(*axes)[3][3] = qc_alloc(run, blocks->width, sizeof *axes);
    int32_t *seen = QC_NEW(run, int32_t, blocks->width), count = 0;
    for (int32_t wire = 0; wire < blocks->width; wire++)
        memcpy(axes[wire], START, sizeof START), qc_identity(rest + 4 * wire, 1);
    for (int32_t index = 0; index < blocks->list.count; index++) {
        const qc_block *block = &blocks->list.at[index];
        const int32_t *wires = qc_wires(&block->gate);
        int arity = block->gate.arity;
        qc_spend(run, 200);
        qc_contact contact = {.kind = QC_ON_BLOCK};
        if (arity > 2) contact = (qc_contact){.kind = QC_ON_WIDE_GATE, .label = arity};
        if (block->gate.shape == QC_SYMBOLIC)
            contact = (qc_contact){.kind = QC_ON_PARAMETER, .label = (int32_t)block->gate.symbol.direction};
        if (block->gate.shape == QC_DENSE && arity == 1) memcpy(rest + 4 * wires[0], block->matrix, 4 * sizeof(cplx));
        if (arity == 2) {
            contact.strength = qc_entangling_strength(block->matrix, false);
            contact.crossed_strength = qc_entangling_strength(block->matrix, true);
        }
        for (int leg = 0; leg < arity; leg++) {
            if (seen[wires[leg]] >= depth) continue;
            contact.wire = wires[leg], contact.partner = arity > 2 ? wires[arity - 1] : wires[arity - 1 - leg];
            if (block->gate.shape == QC_DENSE)
                contact.turn = follow(axes[contact.wire], block, leg, contact.strength > FAINT);
            if (contact.kind == QC_ON_BLOCK && contact.strength <= FAINT) continue;
            QC_APPEND(contacts, count, contact);
            seen[contact.wire]++;
        }
    }
    /* How the wire ends: as a measurement sees it, and in full. */
    for (int32_t wire = 0; wire < blocks->width; wire++) {
        if (!seen[wire] || seen[wire] >= depth) continue;
        double whole = 0;
        for (int i = 0; i < 9; i++) whole += axes[wire][i / 3][i % 3] * START[i / 3][i % 3];
        QC_APPEND(contacts, count, (qc_contact){wire, wire, QC_AT_END, .turn = axes[wire][2][2]});
        QC_APPEND(contacts, count, (qc_contact){wire, wire, QC_AT_END, .turn = whole});
    }
    return count;
}

int32_t qc_skeleton(qc_run *run, const qc_ops *ops, const qc_symbol *symbols, int32_t depth, qc_contact *contacts,
                    int32_t *travel, double *rest) {
    QC_ENTER(run, 0);
    qc_blocks blocks = qc_fuse(run, (qc_source){ops, symbols, false});
    qc_untangle(run, &blocks);
    for (int32_t output = 0; output < ops->width; output++) travel[blocks.remainder.output[output]] = output;
    return skeleton(run, &blocks, depth, contacts, (cplx *)rest);
}
