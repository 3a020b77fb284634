import { defineConfig } from "vite";

export default defineConfig({
  root: "web",
  // Relative URLs let the site work from any sub-path.
  base: "./",
  logLevel: "warn",
  worker: { format: "es" },
  build: { outDir: "../dist/web", emptyOutDir: true, target: "es2023" },
});
