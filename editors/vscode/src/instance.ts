// Asks for the instance and the constants with which an encoding runs. The server remembers them.
import * as vscode from "vscode";

type Send = (given: Record<string, unknown>) => Promise<unknown>;

interface Offer {
  instances: { uri: string; label: string }[];
  instance: string | null;
  constants: Record<string, string>;
  /** Of each constant that can be set. Null if it has none. */
  values: Record<string, string | null>;
  externals: Record<string, string>;
  /** As the `#external` statements write them. */
  externalAtoms: string[];
  parts: string[];
  partNames: string[];
}

interface Item extends vscode.QuickPickItem {
  /** The arguments that make the choice. Undefined if the user backs out. */
  choose(): Promise<Record<string, unknown> | undefined>;
}

/** `send` runs `mgtp.instance` on the encoding, with further arguments. */
export async function chooseInstance(encoding: vscode.Uri, send: Send): Promise<void> {
  const offer = (await send({})) as Offer | undefined;
  const options = { title: "Run the Encoding With", matchOnDescription: true };
  const picked = offer && (await vscode.window.showQuickPick(items(encoding, offer), options));
  const given = await picked?.choose();
  if (given) {
    await send(given);
  }
}

function items(encoding: vscode.Uri, offer: Offer): Item[] {
  const instance = (label: string, uri: string | null): Item => ({
    label,
    description: uri === offer.instance ? "current" : "",
    choose: () => Promise.resolve({ instance: uri }),
  });
  const constants = Object.entries(offer.values).map(([name, value]) => ({
    label: `Set ${name}…`,
    description: value === null ? "has no value" : `now ${value}`,
    choose: () => askForValue(name, offer),
  }));
  return [
    ...offer.instances.map(({ label, uri }) => instance(label, uri)),
    { label: "Another file…", choose: () => askForFile(encoding) },
    instance("No instance", null),
    ...constants,
    ...externalItems(offer),
    ...(offer.partNames.length > 0 || offer.parts.length > 0 ? [partsItem(offer)] : []),
  ];
}

function externalItems(offer: Offer): Item[] {
  const set = Object.entries(offer.externals).map(([atom, value]) => ({
    label: `Set ${atom}…`,
    description: `now ${value}`,
    choose: () => askForTruth(atom, offer),
  }));
  const [first] = offer.externalAtoms;
  const another = {
    label: "Set an external atom…",
    description: offer.externalAtoms.join(", "),
    choose: async () => {
      const prompt = "One atom, without variables";
      const atom = await vscode.window.showInputBox({ title: "Which Atom?", prompt, value: first });
      return atom ? askForTruth(atom.trim(), offer) : undefined;
    },
  };
  return first === undefined ? set : [...set, another];
}

async function askForTruth(
  atom: string,
  offer: Offer,
): Promise<Record<string, unknown> | undefined> {
  const unset = "As in the program";
  const values = ["true", "false", "free", unset];
  const value = await vscode.window.showQuickPick(values, { title: `The Value of ${atom}` });
  if (value === undefined) {
    return undefined;
  }
  const all = Object.entries({ ...offer.externals, [atom]: value });
  return { externals: Object.fromEntries(all.filter(([, text]) => text !== unset)) };
}

function partsItem(offer: Offer): Item {
  return {
    label: "Ground parts…",
    description: offer.partNames.join(", "),
    choose: async () => {
      const typed = await vscode.window.showInputBox({
        title: "The Parts to Ground beside base",
        prompt: "With their values, and semicolons between them",
        placeHolder: "step(1..3); check(3)",
        value: offer.parts.join("; "),
      });
      const parts = typed?.split(";").map((part) => part.trim());
      return parts && { parts: parts.filter((part) => part !== "") };
    },
  };
}

async function askForFile(encoding: vscode.Uri): Promise<Record<string, unknown> | undefined> {
  const defaultUri = vscode.Uri.joinPath(encoding, "..");
  const files = await vscode.window.showOpenDialog({ defaultUri, title: "Choose an Instance" });
  return files?.[0] && { instance: files[0].toString() };
}

async function askForValue(
  name: string,
  offer: Offer,
): Promise<Record<string, unknown> | undefined> {
  const value = await vscode.window.showInputBox({
    title: `The Value of ${name}`,
    prompt: "Leave it empty for the program's own",
    value: offer.values[name] ?? "",
  });
  if (value === undefined) {
    return undefined;
  }
  const all = Object.entries({ ...offer.constants, [name]: value.trim() });
  return { constants: Object.fromEntries(all.filter(([, text]) => text !== "")) };
}
