/* Only start-up runs from flash. The rest is copied to RAM, where timing has no cache misses. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x10000000, LENGTH = 2M
  RAM (rwx) : ORIGIN = 0x20000000, LENGTH = 256K
  /* Banks 4 and 5 are not striped, so the stack never competes with capture DMA. */
  STACK (rw) : ORIGIN = 0x20040000, LENGTH = 8K
}

ENTRY(reset_handler)

SECTIONS {
  .boot2 : { KEEP(*(.boot2)) . = 256; } > FLASH
  .start : { KEEP(*(.vectors)) *(.start) . = ALIGN(4); } > FLASH
  .image : {
    image_start = .;
    KEEP(*(.ram_vectors)) *(.text*) *(.rodata*) *(.data*)
    . = ALIGN(4);
    image_end = .;
  } > RAM AT > FLASH
  image_source = LOADADDR(.image);
  .bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM
  .noinit (NOLOAD) : { *(.noinit) } > RAM
  stack_top = ORIGIN(STACK) + LENGTH(STACK);
  /DISCARD/ : { *(.ARM.exidx*) }
}
