import { defineConfig } from "vite";

export default defineConfig({
  logLevel: "warn",
  // Its ES module is not marked as one, so Node cannot import it.
  ssr: { noExternal: ["gifenc"] },
  build: {
    ssr: true,
    target: "node20",
    outDir: "dist/node",
    rolldownOptions: {
      input: { cli: "src/cli/main.ts", index: "src/index.ts" },
      // Flat, so that every chunk finds ../web at the same place.
      // V8 folds top-level constants into hot loops only if they stay `const`.
      output: { chunkFileNames: "[name]-[hash].js", topLevelVar: false },
    },
  },
});
