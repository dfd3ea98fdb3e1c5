// The part of a proof tree that has been fetched, and which of its branches are unfolded.
import type { TreeNode } from "../src/protocol";
import { fetchNodes } from "./host";

export interface Branch extends TreeNode {
  parent: Branch | undefined;
  depth: number;
  /** Among its parent's cases. */
  index: number;
  isUnfolded: boolean;
}

const FIRST_NODES = 63;
const NODES_AHEAD = 1000;
/** A subtree that is cut short leaves a request for each of its loose ends. */
const NODES_AHEAD_FOR_ALL = 10_000;
const REQUESTS_AT_ONCE = 16;

/** Browsers cannot scroll through many more rows. */
export const MAX_UNFOLDED = 300_000;

export class Outline {
  /** What is on show, in preorder. */
  rows: Branch[] = [];
  private readonly branches = new Map<number, Branch>();

  constructor(readonly tree: number) {}

  async load(): Promise<void> {
    const nodes = await fetchNodes({ tree: this.tree, node: 0, limit: FIRST_NODES });
    this.keep(nodes, undefined);
    this.branches.forEach((branch) => (branch.isUnfolded = this.hasCases(branch)));
    this.flatten();
  }

  async setUnfolded(branch: Branch, isUnfolded: boolean): Promise<void> {
    if (isUnfolded) {
      await this.fetchCases(branch, NODES_AHEAD);
    }
    branch.isUnfolded = isUnfolded && this.hasCases(branch);
    this.flatten();
  }

  foldAll(): void {
    this.branches.forEach((branch) => (branch.isUnfolded &&= branch.depth === 0));
    this.flatten();
  }

  /** Goes on while `onProgress` agrees, and says whether the whole tree is now on show. */
  async unfoldAll(onProgress: (nodes: number) => boolean): Promise<boolean> {
    let [batch, isWhole]: [Branch[], boolean] = [[], true];
    const fetchBatch = async () => {
      await Promise.all(batch.map((branch) => this.fetchCases(branch, NODES_AHEAD_FOR_ALL)));
      batch.forEach((branch) => (branch.isUnfolded = true));
      batch = [];
    };
    // A map's iterator also visits what is added meanwhile, but not once it has ended.
    let visited = 0;
    for (const branch of this.branches.values()) {
      if (this.hasCases(branch)) {
        branch.isUnfolded = true;
      } else if (branch.children.length > 0) {
        batch.push(branch);
      }
      if (++visited === this.branches.size || batch.length === REQUESTS_AT_ONCE) {
        if (
          batch.length > 0 &&
          (this.branches.size > MAX_UNFOLDED || !onProgress(this.branches.size))
        ) {
          isWhole = false;
          batch = [];
        }
        await fetchBatch();
      }
    }
    this.flatten();
    return isWhole;
  }

  /** The server sends nodes breadth first, so the last case comes last. */
  private hasCases(branch: Branch): boolean {
    return this.branches.has(branch.children.at(-1) ?? -1);
  }

  private async fetchCases(branch: Branch, ahead: number): Promise<void> {
    if (branch.children.length > 0 && !this.hasCases(branch)) {
      const limit = branch.children.length + ahead;
      this.keep(await fetchNodes({ tree: this.tree, node: branch.id, limit }), branch.parent);
    }
  }

  private keep(nodes: TreeNode[], top: Branch | undefined): void {
    const places = new Map<number, [Branch, number]>();
    for (const node of nodes) {
      const [parent, index] = places.get(node.id) ?? [top, 0];
      const depth = parent ? parent.depth + 1 : 0;
      const branch = this.branches.get(node.id) ?? {
        ...node,
        parent,
        index,
        depth,
        isUnfolded: false,
      };
      this.branches.set(node.id, branch);
      node.children.forEach((child, at) => places.set(child, [branch, at]));
    }
  }

  private flatten(): void {
    this.rows = [];
    const pending = [0];
    for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
      const branch = this.branches.get(id);
      if (branch) {
        this.rows.push(branch);
        if (branch.isUnfolded) {
          branch.children.toReversed().forEach((child) => pending.push(child));
        }
      }
    }
  }
}
