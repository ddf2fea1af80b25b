type json = Null | Bool of bool | Number of int | String of string | List of json list | Object of (string * json) list
type 'a parser = P of (char list -> ('a * char list, string) result) [@@unboxed]
let run (P p) = p
let return x = P (fun s -> Ok (x, s))
let (>>=) p f = P (fun s -> Result.bind (run p s) (fun (x, r) -> run (f x) r))
let ( let* ) = (>>=) and ( let+ ) p f = p >>= fun x -> return (f x)
let (<|>) p q = P (fun s -> match run p s with Error _ -> run q s | ok -> ok)
let ( *> ) p q = p >>= fun _ -> q
let ( <* ) p q = p >>= fun x -> q *> return x
let sat f = P (function c :: r when f c -> Ok (c, r) | c :: _ -> Error (Char.escaped c) | [] -> Error "end")
let rec many p = (let* x = p in let+ r = many p in x :: r) <|> return []
let text p = let+ l = many p in String.of_seq (List.to_seq l)
let ch c = many (sat ((=) ' ')) *> sat ((=) c)
let word w v = String.fold_left (fun p c -> p <* ch c) (return v) w
let sep p = (p >>= fun x -> many (ch ',' *> p) >>= fun r -> return (x :: r)) <|> return []
let str = ch '"' *> text (sat ((!=) '"')) <* ch '"'
let digit = sat (fun c -> '0' <= c && c <= '9')
let rec value = P (fun s -> run (Lazy.force choices) s)
and choices = lazy (
  word "null" Null <|> word "true" (Bool true) <|> (let+ s = str in String s)
  <|> (let* d = digit in let+ r = text digit in Number (int_of_string (String.make 1 d ^ r)))
  <|> (let+ l = ch '[' *> sep value <* ch ']' in List l)
  <|> (let+ l = ch '{' *> sep (let* k = str <* ch ':' in let+ v = value in k, v) <* ch '}' in Object l))
let rec pp b = let open Printf in function
  | Null -> bprintf b "()" | Bool x -> bprintf b "%B" x | Number n -> bprintf b "%#x" n | String s -> bprintf b "%S" s
  | List l -> bprintf b "(%t)" (fun b -> List.iter (bprintf b " %a" pp) l)
  | Object l -> List.iter (fun (k, v) -> bprintf b "<%s %a>" k pp v) l
let () = [{|{"a":[1,255, null], "é\": {"c": true}}|}; "[1,"; ""] |> List.iter (fun s ->
  match run value (List.of_seq (String.to_seq s)) with
  | Ok (v, _) -> let b = Buffer.create 1 in pp b v; Buffer.output_buffer stdout b; print_newline ()
  | Error e -> print_endline ("at " ^ e))
