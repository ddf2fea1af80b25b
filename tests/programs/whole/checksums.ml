let table = Array.init 256 (fun n ->
  let c = ref (Int32.of_int n) in
  for _ = 0 to 7 do
    let half = Int32.shift_right_logical !c 1 in
    c := if Int32.logand !c 1l <> 0l then Int32.logxor 0xedb88320l half else half
  done; !c)
let crc s = let open Int32 in
  lognot (String.fold_left (fun c ch -> logxor table.((to_int c lxor Char.code ch) land 0xff) (shift_right_logical c 8)) (-1l) s)
let fnv s = String.fold_left (fun h c -> Int64.(mul (logxor h (of_int (Char.code c))) 0x100000001b3L)) 0xcbf29ce484222325L s
let xorshift = let s = ref 88172645463325252L in fun () ->
  List.iter (fun f -> s := Int64.logxor !s (f !s)) Int64.[(fun x -> shift_left x 13); (fun x -> shift_right_logical x 7); (fun x -> shift_left x 17)]; !s
let alphabet = String.init 64 (function 62 -> '+' | 63 -> '/' | i -> Char.chr (if i < 26 then 65 + i else if i < 52 then 71 + i else i - 4))
let base64 s =
  let n = String.length s in
  let byte i = if i < n then Char.code (String.unsafe_get s i) else 0 in
  let out = Bytes.make ((n + 2) / 3 * 4) '=' in
  for k = 0 to (n * 8 + 5) / 6 - 1 do
    let i = k / 4 * 3 in
    let w = byte i lsl 16 lor byte (i+1) lsl 8 lor byte (i+2) in
    Bytes.set out k alphabet.[w lsr (18 - 6 * (k land 0b11)) land 0o77]
  done; Bytes.unsafe_to_string out
let rot13 = String.map (function 'a'..'m' | 'A'..'M' as c -> Char.chr (Char.code c + 13) | 'n'..'z' | 'N'..'Z' as c -> Char.(chr (code c - 13)) | c -> c)
let rec popcount n = if n = 0 then 0 else 1 + popcount (n land (n - 1))
let () =
  let s = "Pack my box with five dozen liquor jugs." in
  Printf.printf "%08lx %Lx %Lu\n" (crc s) (fnv s) (fnv "");
  for _ = 1 to 3 do Printf.printf "%20Ld\n" (xorshift ()) done;
  print_endline (base64 s); print_endline (rot13 s);
  Printf.printf "%d %d %x %u\n" (popcount (-1)) (popcount min_int) (lnot 5) (-1)
