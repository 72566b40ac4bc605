;; Fills the slots of a draft, with vector instructions that take sixteen characters at a time. See draft.ts.
(module
  (memory (import "node" "memory") 1)

  ;; Reads the draft between 0 and $end, and its texts as UTF-16 from $text on. Writes the result at $at, and returns its end.
  (func (export "fill") (param $end i32) (param $text i32) (param $at i32) (result i32)
    (local $from i32) (local $bytes v128) (local $marks i32) (local $plain i32) (local $slot i32) (local $textEnd i32)

    ;; With a mark after the draft, the fast loop needs no test for the end.
    (i32.store8 (local.get $end) (i32.const 0xff))

    (loop $sixteen
      (local.set $bytes (v128.load (local.get $from)))
      (v128.store (local.get $at) (local.get $bytes))
      (local.set $marks (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0xff)))))
      (if (i32.eqz (local.get $marks))
        (then
          (local.set $at (i32.add (local.get $at) (i32.const 16)))
          (local.set $from (i32.add (local.get $from) (i32.const 16)))
          (br $sixteen)))

      ;; Keep the bytes before the first mark.
      (local.set $plain (i32.ctz (local.get $marks)))
      (local.set $at (i32.add (local.get $at) (local.get $plain)))
      (local.set $from (i32.add (local.get $from) (local.get $plain)))
      (if (i32.eq (local.get $from) (local.get $end)) (then (return (local.get $at))))

      (local.set $slot (i32.load offset=1 (local.get $from)))
      (local.set $textEnd (i32.add (local.get $text) (i32.and (local.get $slot) (i32.const -2))))
      (local.set $at
        (call $writeText (local.get $text) (local.get $textEnd) (i32.and (local.get $slot) (i32.const 1)) (local.get $at)))
      (local.set $text (local.get $textEnd))
      (local.set $from (i32.add (local.get $from) (i32.const 5)))
      (br $sixteen))
    (unreachable))

  ;; Reads the UTF-16 between $from and $end, writes it as UTF-8 at $at, and returns the end of what it wrote.
  (func $writeText (param $from i32) (param $end i32) (param $escapes i32) (param $at i32) (result i32)
    (local $bytes v128) (local $special i32) (local $plain i32) (local $left i32) (local $point i32) (local $next i32)

    (loop $sixteen
      ;; One byte for each character. Those beyond ASCII get the top bit, and are overwritten below.
      (local.set $bytes
        (i8x16.narrow_i16x8_u
          (i16x8.min_u (v128.load (local.get $from)) (i16x8.splat (i32.const 0x80)))
          (i16x8.min_u (v128.load offset=16 (local.get $from)) (i16x8.splat (i32.const 0x80)))))
      (v128.store (local.get $at) (local.get $bytes))

      ;; One bit for each character that is beyond ASCII.
      (local.set $special (i8x16.bitmask (local.get $bytes)))

      ;; And for each ' or " or & or < or >. The last four are two pairs that differ in one bit, so each takes one comparison.
      (if (local.get $escapes)
        (then
          (local.set $special
            (i32.or
              (local.get $special)
              (i8x16.bitmask
                (v128.or
                  (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0x27)))
                  (v128.or
                    (i8x16.eq (v128.or (local.get $bytes) (i8x16.splat (i32.const 4))) (i8x16.splat (i32.const 0x26)))
                    (i8x16.eq (v128.or (local.get $bytes) (i8x16.splat (i32.const 2))) (i8x16.splat (i32.const 0x3e))))))))))

      ;; The end of the text gets a bit too.
      (local.set $left (i32.shr_u (i32.sub (local.get $end) (local.get $from)) (i32.const 1)))
      (local.set $special
        (i32.or
          (local.get $special)
          (i32.shl (i32.le_u (local.get $left) (i32.const 16)) (local.get $left))))

      (if (i32.eqz (local.get $special))
        (then
          (local.set $at (i32.add (local.get $at) (i32.const 16)))
          (local.set $from (i32.add (local.get $from) (i32.const 32)))
          (br $sixteen)))

      ;; Keep the bytes before the first of them.
      (local.set $plain (i32.ctz (local.get $special)))
      (local.set $at (i32.add (local.get $at) (local.get $plain)))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $plain) (i32.const 1))))

      ;; In most scripts, one such character is followed by another.
      (loop $one
        (if (i32.eq (local.get $from) (local.get $end)) (then (return (local.get $at))))
        (local.set $point (i32.load16_u (local.get $from)))
        (local.set $from (i32.add (local.get $from) (i32.const 2)))

        ;; Node 20 does not inline calls, so the usual cases are written out. The first byte is a number's lowest.
        (block $written
          (if (i32.lt_u (local.get $point) (i32.const 0x80))
            (then
              (local.set $at (call $writeEntity (local.get $point) (local.get $at)))
              (br $written)))

          ;; 110xxxxx 10xxxxxx
          (if (i32.lt_u (local.get $point) (i32.const 0x800))
            (then
              (i32.store16 (local.get $at)
                (i32.or
                  (i32.or (i32.const 0x80_c0) (i32.shr_u (local.get $point) (i32.const 6)))
                  (i32.shl (i32.and (local.get $point) (i32.const 0x3f)) (i32.const 8))))
              (local.set $at (i32.add (local.get $at) (i32.const 2)))
              (br $written)))

          ;; A surrogate pair is one code point. Half a pair becomes U+FFFD.
          (if (i32.eq (i32.shr_u (local.get $point) (i32.const 11)) (i32.const 0x1b))
            (then
              (local.set $next (i32.load16_u (local.get $from)))
              (if (i32.and
                    (i32.lt_u (local.get $point) (i32.const 0xdc00))
                    (i32.eq (i32.shr_u (local.get $next) (i32.const 10)) (i32.const 0x37)))
                (then
                  (local.set $at (call $writePair (local.get $point) (local.get $next) (local.get $at)))
                  (local.set $from (i32.add (local.get $from) (i32.const 2)))
                  (br $written)))
              (local.set $point (i32.const 0xfffd))))

          ;; 1110xxxx 10xxxxxx 10xxxxxx
          (i32.store (local.get $at)
            (i32.or
              (i32.or (i32.const 0x80_80_e0) (i32.shr_u (local.get $point) (i32.const 12)))
              (i32.or
                (i32.shl (i32.and (local.get $point) (i32.const 0xfc0)) (i32.const 2))
                (i32.shl (i32.and (local.get $point) (i32.const 0x3f)) (i32.const 16)))))
          (local.set $at (i32.add (local.get $at) (i32.const 3))))
        (br_if $one (i32.ge_u (i32.load16_u (local.get $from)) (i32.const 0x80))))
      (br $sixteen))
    (unreachable))

  ;; Each constant holds the bytes of an entity, last one first.
  (func $writeEntity (param $code i32) (param $at i32) (result i32)
    (local $entity i64)
    (local.set $entity (i64.const 0x3b_39_33_23_26)) ;; &#39;
    (if (i32.eq (local.get $code) (i32.const 0x22)) (then (local.set $entity (i64.const 0x3b_34_33_23_26)))) ;; &#34;
    (if (i32.eq (local.get $code) (i32.const 0x26)) (then (local.set $entity (i64.const 0x3b_70_6d_61_26)))) ;; &amp;
    (if (i32.eq (local.get $code) (i32.const 0x3c)) (then (local.set $entity (i64.const 0x3b_74_6c_26)))) ;; &lt;
    (if (i32.eq (local.get $code) (i32.const 0x3e)) (then (local.set $entity (i64.const 0x3b_74_67_26)))) ;; &gt;
    (i64.store (local.get $at) (local.get $entity))
    (i32.add (local.get $at) (select (i32.const 4) (i32.const 5) (i32.ge_u (local.get $code) (i32.const 0x3c)))))

  ;; 11110xxx 10xxxxxx 10xxxxxx 10xxxxxx
  (func $writePair (param $high i32) (param $low i32) (param $at i32) (result i32)
    (local $point i32)
    (local.set $point
      (i32.add
        (i32.shl (i32.sub (local.get $high) (i32.const 0xd7c0)) (i32.const 10))
        (i32.sub (local.get $low) (i32.const 0xdc00))))
    (i32.store (local.get $at)
      (i32.or
        (i32.or
          (i32.or (i32.const 0x80_80_80_f0) (i32.shr_u (local.get $point) (i32.const 18)))
          (i32.shr_u (i32.and (local.get $point) (i32.const 0x3f000)) (i32.const 4)))
        (i32.or
          (i32.shl (i32.and (local.get $point) (i32.const 0xfc0)) (i32.const 10))
          (i32.shl (i32.and (local.get $point) (i32.const 0x3f)) (i32.const 24)))))
    (i32.add (local.get $at) (i32.const 4))))
