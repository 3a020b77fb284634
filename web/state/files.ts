import type { Settings } from "../../src/analysis/settings.js";

/** Resolves to no files if the user cancels. */
export function pickFiles(options: { accept?: string; multiple?: boolean } = {}): Promise<File[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", ...options });
  return new Promise((resolve) => {
    input.onchange = () => resolve([...(input.files ?? [])]);
    input.oncancel = () => resolve([]);
    input.click();
  });
}

/** The files and settings that `lcdscope serve` was started with. */
export async function givenFiles(): Promise<{ files: File[]; settings: Settings }> {
  const { names, settings }: { names: string[]; settings: Settings } = await (await fetch("given.json")).json();
  const files = names.map(async (name, index) => new File([await (await fetch(`given/${index}`)).blob()], name));
  return { files: await Promise.all(files), settings };
}

export function download(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
