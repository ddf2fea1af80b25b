type tree = Leaf of char | Fork of tree * tree
let text = "she sells sea shells on the sea shore; \
            the shells she sells are \"sea\" shells\033\x21\o041"
let counts = let h = Hashtbl.create 0 in
  String.iter (fun c -> match Hashtbl.find_opt h c with Some r -> incr r | None -> Hashtbl.add h c (ref 1)) text;
  Hashtbl.to_seq h |> Seq.map (fun (c, { contents }) -> contents, Leaf c) |> List.of_seq
let rec build l = match List.sort compare l with
  | [_, t] -> t | (a, x) :: (b, y) :: r -> build ((a + b, Fork (x, y)) :: r) | [] -> failwith "empty"
let tree = build counts
let codes = Array.make 256 ""
let rec walk p = function Leaf c -> codes.(Char.code c) <- p | Fork (l, r) -> walk (p ^ "0") l; walk (p ^ "1") r
let () = walk "" tree
let bits = String.concat "" (List.init (String.length text) (fun i -> codes.(Char.code text.[i])))
let decode bits =
  let out = Buffer.create 16 in
  let step t b = match t, b with Fork (t, _), '0' | Fork (_, t), _ -> (match t with Leaf c -> Buffer.add_char out c; tree | _ -> t) | _ -> t in
  ignore (Seq.fold_left step tree (String.to_seq bits)); Buffer.contents out
let lzw s =
  let dict = Hashtbl.create 256 in
  for i = 0 to 255 do Hashtbl.add dict (String.make 1 (char_of_int i)) i done;
  let w, out = String.fold_left (fun (w, out) c ->
    let wc = w ^ String.make 1 c in
    if Hashtbl.mem dict wc then wc, out
    else (Hashtbl.add dict wc (Hashtbl.length dict); String.make 1 c, Hashtbl.find dict w :: out)) ("", []) s in
  List.rev (Hashtbl.find dict w :: out)
let () =
  Array.iteri (fun i -> function "" -> () | code -> Printf.printf "%C=%s " (Char.chr i) code) codes;
  Printf.printf "\n%d bits, %.1f%%\n%s\n" (String.length bits) (float (String.length bits) /. 0.08 /. float (String.length text)) (decode bits);
  List.iter (Printf.printf "%03X ") (lzw text)
