export const FIRMWARE_URL = new URL("../bridge-firmware/lcdscope-bridge.uf2", import.meta.url).href;
