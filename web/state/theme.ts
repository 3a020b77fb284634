import { Observable } from "./observable.js";
import { remembered } from "./remembered.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** Follows the system until the user chooses. */
class Theme extends Observable {
  private readonly chosen = remembered<string>("theme", "");

  constructor() {
    super();
    this.apply();
    systemIsDark.addEventListener("change", () => this.changed());
  }

  get isDark(): boolean {
    return this.chosen.get() ? this.chosen.get() === "dark" : systemIsDark.matches;
  }

  toggle(): void {
    this.chosen.set(this.isDark === systemIsDark.matches ? (this.isDark ? "light" : "dark") : "");
    this.apply();
  }

  private apply(): void {
    document.documentElement.dataset.theme = this.chosen.get();
    this.changed();
  }
}

export const theme = new Theme();
