// A ROM for Bochs that runs one static Linux program, without Linux: it enters 64-bit mode, loads the
// program, and answers the few system calls that the C library needs. PROGRAM is the program's path.

#define ROM_SIZE 0x200000  // it ends at 4 GB
#define STACK_TOP 0x400000 // just below the program
#define HEAP 0x1000000
#define HEAP_END (HEAP - 8) // where that address is kept
#define CODE_SELECTOR 8

#define MSR_EFER 0xC0000080
#define MSR_STAR 0xC0000081
#define MSR_LSTAR 0xC0000082
#define MSR_FS_BASE 0xC0000100

        .text
program:
        .incbin PROGRAM

// ---- The last 64 KB, where the processor starts. ----

        .org ROM_SIZE - 0x10000
segment:
// The first 4 GB map to themselves. Entries are marked as used, since the processor cannot write to a ROM.
page_map:
        .quad pages + 0x23
        .balign 4096, 0
pages:  .quad 0x000000E3, 0x400000E3, 0x800000E3, 0xC00000E3
        .balign 4096, 0
descriptors:
        .quad 0, 0x00AF9B000000FFFF, 0x00CF93000000FFFF  // none, 64-bit code, data
descriptor_table:
        .word descriptor_table - descriptors - 1
        .long descriptors

        .code16
enter_long_mode:
        lgdtl %cs:descriptor_table - segment
        mov $0x40620, %eax      // PAE, and the state of SSE and XSAVE
        mov %eax, %cr4
        mov $page_map, %eax
        mov %eax, %cr3
        mov $MSR_EFER, %ecx
        mov $0x101, %eax        // long mode, and `syscall`
        xor %edx, %edx
        wrmsr
        mov $0x80000033, %eax   // paging, protection and floating point
        mov %eax, %cr0
        ljmpl $CODE_SELECTOR, $enable_vectors

        .code64
enable_vectors:
        mov $0xD, %eax          // which registers this processor has
        xor %ecx, %ecx
        cpuid
        and $0xE7, %eax         // x87, SSE, AVX, and the three parts of AVX-512
        xor %ecx, %ecx
        xor %edx, %edx
        xsetbv

        mov $MSR_LSTAR, %ecx
        mov $system_call, %eax
        wrmsr
        mov $MSR_STAR, %ecx
        xor %eax, %eax
        mov $CODE_SELECTOR, %edx
        wrmsr

// Copies each loadable segment of the ELF file. Memory starts as zeros.
        mov $program, %ebx
        mov 32(%rbx), %rdx      // e_phoff
        add %rbx, %rdx
        movzwl 56(%rbx), %eax   // e_phnum
1:      cmpl $1, (%rdx)         // p_type is PT_LOAD
        jne 2f
        mov 8(%rdx), %rsi       // p_offset
        add %rbx, %rsi
        mov 16(%rdx), %rdi      // p_vaddr
        mov 32(%rdx), %rcx      // p_filesz
        rep movsb
2:      add $56, %rdx
        dec %eax
        jnz 1b

        movq $HEAP, HEAP_END

// The stack that Linux would give, built from its end.
        mov $STACK_TOP, %esp
        push $0; push $0        // padding, and the end of the auxiliary vector
        push $0
        push %rbx; push $25     // AT_RANDOM: any 16 bytes
        push $4096; push $6     // AT_PAGESZ
        push $0                 // no environment
        push $0; push $0        // no arguments
        xor %edx, %edx          // nothing to call at exit
        jmp *24(%rbx)           // e_entry

// The call's number is in rax, and its arguments in rdi, rsi and rdx. It returns to rcx, and may change r11.
system_call:
        mov %rcx, %r11
        cmp $1, %eax
        je write
        cmp $10, %eax           // mprotect
        je succeed
        cmp $12, %eax
        je brk
        cmp $158, %eax
        je arch_prctl
        cmp $231, %eax
        je exit_group
        mov $-38, %rax          // ENOSYS; without mmap, malloc uses brk
        jmp *%r11

write:  mov %rdx, %rax
        mov %rdx, %rcx
        mov $0xE9, %dx          // Bochs prints what it gets here
        rep outsb
        sub %rax, %rsi
        mov %rax, %rdx
        jmp *%r11

brk:    mov HEAP_END, %rax
        test %rdi, %rdi
        cmovnz %rdi, %rax
        mov %rax, HEAP_END
        jmp *%r11

arch_prctl:                     // only ever to set the address of thread-local data
        mov %rdx, -136(%rsp)   // below the caller's red zone
        mov $MSR_FS_BASE, %ecx
        mov %esi, %eax
        xor %edx, %edx
        wrmsr
        mov -136(%rsp), %rdx
succeed:
        xor %eax, %eax
        jmp *%r11

exit_group:
        mov $shutdown, %esi
        mov $8, %ecx
        mov $0x8900, %dx        // Bochs stops when it gets this word here
        rep outsb
shutdown:
        .ascii "Shutdown"

        .code16
        .org ROM_SIZE - 16
        .globl _start
_start: jmp enter_long_mode
        .org ROM_SIZE
