let attempt f = try f () with e -> Printexc.to_string e
let maybe f = function Some x -> f x | None -> "none"
let () =
  let values = [Int32.zero; Int32.max_int; Int32.min_int; Int32.minus_one; 1l; -7l; 0x1234_abcdl; 0xdeadbeefl] in
  let show n = Printf.printf "%lx " n in
  values |> List.iter (fun a ->
    List.iter (fun f -> show (f a)) [Int32.neg; Int32.succ; Int32.pred; Int32.abs; Int32.lognot];
    List.iter (fun k -> List.iter (fun f -> show (f a k)) [Int32.shift_left; Int32.shift_right; Int32.shift_right_logical]) [0; 1; 31];
    Printf.printf "%s %lu %#lo %+#ld %#lX %-5li| %.3ld %d %s %h %h %b\n" (Int32.to_string a) a a a a a a (Int32.to_int a)
      (maybe string_of_int (Int32.unsigned_to_int a)) (Int32.to_float a) (abs_float (Int32.float_of_bits a)) (match a with -7l | 1l -> true | _ -> false);
    values |> List.iter (fun b ->
      List.iter (fun f -> try show (f a b) with Division_by_zero -> print_string "/0 ")
        [Int32.add; Int32.sub; Int32.mul; Int32.div; Int32.rem; Int32.unsigned_div; Int32.unsigned_rem;
         Int32.logand; Int32.logor; Int32.logxor; Int32.min; Int32.max];
      Printf.printf "%d %d %b %b\n" (Int32.compare a b) (Int32.unsigned_compare a b) (Int32.equal a b) (a < b)));
  List.iter (fun n -> show (Int32.of_int n)) [max_int; min_int; -5]; show Int32.one;
  List.iter (fun x -> show (Int32.of_float x); show (Int32.bits_of_float x); Printf.printf "%h\n" (Int32.float_of_bits (Int32.bits_of_float x)))
    [0.; -0.; 0.1; -2.7; 16777217.; 33554431.; -5e9; 9e18; 1e39; 1e-40; 5e-324; neg_infinity];
  List.iter (fun s -> Printf.printf "%s %s\n" (maybe Int32.to_string (Int32.of_string_opt s)) (attempt (fun () -> Int32.to_string (Int32.of_string s))))
    [""; "-"; "+1_0"; "-0b11"; "2147483648"; "-2147483648"; "0xFFFFFFFF"; "0u4294967296"; "9223372036854775808"; "-9223372036854775808";
     "0xffffffffffffffff"; "0x1ffffffffffffffff"; "12a"]
let () =
  let values = [Int64.zero; Int64.max_int; Int64.min_int; Int64.minus_one; 1L; -7L; 0xffff_ffffL; 0x1234_5678_9abc_def1L; 0xdead_beef_cafe_f00dL] in
  let show n = Printf.printf "%Lx " n in
  values |> List.iter (fun a ->
    List.iter (fun f -> show (f a)) [Int64.neg; Int64.succ; Int64.pred; Int64.abs; Int64.lognot];
    List.iter (fun k -> List.iter (fun f -> show (f a k)) [Int64.shift_left; Int64.shift_right; Int64.shift_right_logical]) [0; 1; 31; 32; 45; 63];
    Printf.printf "%s %Lu %#Lo %+#Ld %#LX %-5Li| %.3Ld %d %s %h %h %b\n" (Int64.to_string a) a a a a a a (Int64.to_int a)
      (maybe string_of_int (Int64.unsigned_to_int a)) (Int64.to_float a) (abs_float (Int64.float_of_bits a)) (match a with -7L | 1L -> true | _ -> false);
    values |> List.iter (fun b ->
      List.iter (fun f -> try show (f a b) with Division_by_zero -> print_string "/0 ")
        [Int64.add; Int64.sub; Int64.mul; Int64.div; Int64.rem; Int64.unsigned_div; Int64.unsigned_rem;
         Int64.logand; Int64.logor; Int64.logxor; Int64.min; Int64.max];
      Printf.printf "%d %d %b %b\n" (Int64.compare a b) (Int64.unsigned_compare a b) (Int64.equal a b) (a < b)));
  List.iter (fun n -> show (Int64.of_int n)) [max_int; min_int; -5]; show Int64.one;
  List.iter (fun x -> show (Int64.of_float x); show (Int64.bits_of_float x); Printf.printf "%h\n" (Int64.float_of_bits (Int64.bits_of_float x)))
    [0.; -0.; 0.1; -2.7; 16777217.; 33554431.; -5e9; 9e18; 1e39; 1e-40; 5e-324; neg_infinity];
  List.iter (fun s -> Printf.printf "%s %s\n" (maybe Int64.to_string (Int64.of_string_opt s)) (attempt (fun () -> Int64.to_string (Int64.of_string s))))
    [""; "-"; "+1_0"; "-0b11"; "2147483648"; "-2147483648"; "0xFFFFFFFF"; "0u4294967296"; "9223372036854775808"; "-9223372036854775808";
     "0xffffffffffffffff"; "0x1ffffffffffffffff"; "12a"]
let () =
  let bytes = Bytes.make 9 '\xf1' and buffer = Buffer.create 1 in
  Printf.printf "%Ld %ld\n" (Int64.of_int32 (-2l)) (Int64.to_int32 0x1_8000_0001L);
  Bytes.set_int32_le bytes 1 0x81020304l; Buffer.add_int32_le buffer 0x81020304l;
  Printf.printf "%lx %lx\n" (Bytes.get_int32_le bytes 0) (String.get_int32_le (Buffer.contents buffer) 0);
  Bytes.set_int32_be bytes 1 0x81020304l; Buffer.add_int32_be buffer 0x81020304l;
  Printf.printf "%lx %lx\n" (Bytes.get_int32_be bytes 0) (String.get_int32_be (Buffer.contents buffer) 0);
  Bytes.set_int32_ne bytes 1 0x81020304l; Buffer.add_int32_ne buffer 0x81020304l;
  Printf.printf "%lx %lx\n" (Bytes.get_int32_ne bytes 0) (String.get_int32_ne (Buffer.contents buffer) 0);
  Bytes.set_int64_le bytes 1 0x8102030405060708L; Buffer.add_int64_le buffer 0x8102030405060708L;
  Printf.printf "%Lx %Lx\n" (Bytes.get_int64_le bytes 0) (String.get_int64_le (Buffer.contents buffer) 0);
  Bytes.set_int64_be bytes 1 0x8102030405060708L; Buffer.add_int64_be buffer 0x8102030405060708L;
  Printf.printf "%Lx %Lx\n" (Bytes.get_int64_be bytes 0) (String.get_int64_be (Buffer.contents buffer) 0);
  Bytes.set_int64_ne bytes 1 0x8102030405060708L; Buffer.add_int64_ne buffer 0x8102030405060708L;
  Printf.printf "%Lx %Lx\n" (Bytes.get_int64_ne bytes 0) (String.get_int64_ne (Buffer.contents buffer) 0);
  print_endline (attempt (fun () -> Bytes.set_int64_le bytes 2 0L; ""));
  print_endline (String.escaped (Buffer.contents buffer ^ Bytes.to_string bytes))
