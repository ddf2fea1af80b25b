let show f s = print_endline (String.concat " " (List.map f (List.of_seq s)))
let ints = show string_of_int and chars = show (String.make 1)
let indexed f = show (fun (i, x) -> Printf.sprintf "%d:%s" i (f x))
let upto n = Seq.unfold (fun i -> if i > n then None else Some (i, i + 1)) 1
let noisy s = Seq.map (fun x -> Printf.printf "<%d>" x; x) s
let rec take n s () = if n = 0 then Seq.Nil else match s () with Seq.Nil -> Seq.Nil | Cons (x, r) -> Cons (x, take (n - 1) r)
let () =
  ints Seq.empty; ints (Seq.return 1); ints (Seq.cons 0 (Seq.append (upto 2) (upto 3)));
  ints (take 2 (Seq.filter (fun x -> x mod 2 = 0) (noisy (upto 100))));
  ints (Seq.filter_map (fun x -> if x > 2 then Some (x * x) else None) (upto 5));
  ints (take 4 (Seq.flat_map (fun n -> noisy (upto n)) (noisy (upto 9))));
  ints (Seq.concat_map upto (upto 3)); ints (Seq.concat (List.to_seq [upto 2; Seq.empty; upto 1]));
  print_int (Seq.fold_left ( - ) 0 (upto 4)); Seq.iter print_int (upto 3); print_newline ();
  let a = Array.of_seq (noisy (upto 4)) in
  let s = Array.to_seq a in
  a.(2) <- 9; ints s; indexed string_of_int (Array.to_seqi a);
  chars (String.to_seq "abc"); indexed Char.escaped (String.to_seqi "x\n");
  print_endline (String.of_seq (Seq.map Char.uppercase_ascii (String.to_seq "seq")));
  let b = Bytes.of_seq (List.to_seq ['p'; 'q']) in
  chars (Bytes.to_seq b); indexed Char.escaped (Bytes.to_seqi b);
  let b = Buffer.of_seq (String.to_seq "bu") in
  let s = Buffer.to_seq b in
  Buffer.add_seq b (String.to_seq "f"); chars s; indexed Char.escaped (Buffer.to_seqi b);
  ints (Option.to_seq (Some 1)); ints (Option.to_seq None); ints (Result.to_seq (Ok 2)); ints (Result.to_seq (Error ""));
  let q = Queue.of_seq (upto 2) and k = Stack.of_seq (upto 2) in
  Queue.add_seq q (upto 3); Stack.add_seq k (upto 3); ints (Queue.to_seq q); ints (Stack.to_seq k);
  let h = Hashtbl.of_seq (Seq.map (fun i -> (i mod 7, i)) (upto 20)) in
  Hashtbl.add_seq h (Seq.map (fun i -> (i * 3, -i)) (upto 40));
  Hashtbl.replace_seq h (Seq.return (3, 0));
  indexed string_of_int (Hashtbl.to_seq h); ints (Hashtbl.to_seq_keys h); ints (Hashtbl.to_seq_values h)
let () =
  let small, large = List.partition_map (fun x -> print_int x; if x < 3 then Either.left x else Either.right (float x)) [4; 1; 5; 2] in
  List.iter print_int small; List.iter print_float large;
  List.iter (fun e ->
      let e = Either.map_right String.length (Either.map_left succ e) in
      let text = function Some n -> string_of_int n | None -> "-" in
      Printf.printf " %b %b %s %s" (Either.is_left e) (Either.is_right e) (text (Either.find_left e)) (text (Either.find_right e)))
    [Either.Left 1; Right "abc"];
  Printf.printf " %b %d %s\n" (Unit.equal () ()) (Unit.compare () ()) (Unit.to_string ())
