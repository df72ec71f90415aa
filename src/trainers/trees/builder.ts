import type { Trees } from '../../model/trees.js';

/** Collects the nodes of an ensemble as they are grown. */
export class TreeBuilder {
  readonly roots: number[] = [];
  readonly columns: number[] = [];
  readonly thresholds: number[] = [];
  readonly children: number[] = [];
  private readonly missingGoesRight: number[] = [];
  private readonly values: number[][] = [];

  /** Starts a tree, and returns its root. */
  addTree(): number {
    this.roots.push(this.addNode());
    return this.columns.length - 1;
  }

  /** Gives a node two children, and returns the left one. The right one follows it. */
  split(node: number, column: number, threshold: number, missingGoesRight = false): number {
    this.columns[node] = column;
    this.thresholds[node] = threshold;
    this.missingGoesRight[node] = Number(missingGoesRight);
    this.children[node] = this.addNode();
    this.addNode();
    return this.children[node];
  }

  setLeaf(node: number, values: ArrayLike<number>): void {
    this.values[node] = Array.from(values);
  }

  /** Drops the later trees. Each must have been grown whole before the next was started. */
  keepFirst(trees: number): void {
    const nodes = this.roots.splice(trees).at(0) ?? this.columns.length;
    for (const byNode of [
      this.columns,
      this.thresholds,
      this.children,
      this.missingGoesRight,
      this.values,
    ])
      byNode.length = nodes;
  }

  finish(link: Trees['link'], base: ArrayLike<number>): Trees {
    const children = Uint32Array.from(this.children);
    const leaves: number[] = [];
    this.columns.forEach((column, node) => {
      if (column >= 0) return;
      children[node] = leaves.length / base.length;
      leaves.push(...this.values[node]);
    });
    return {
      kind: 'trees',
      link,
      base: Float32Array.from(base),
      roots: Uint32Array.from(this.roots),
      columns: Int32Array.from(this.columns),
      thresholds: Float32Array.from(this.thresholds),
      missingGoesRight: Uint8Array.from(this.missingGoesRight),
      children,
      leaves: Float32Array.from(leaves),
    };
  }

  private addNode(): number {
    this.thresholds.push(0);
    this.children.push(0);
    this.missingGoesRight.push(0);
    this.values.push([]);
    return this.columns.push(-1) - 1;
  }
}
