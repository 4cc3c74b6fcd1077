// A bill of materials, computed by walking another script's tree of shapes:
//     scadkit convert samples/lib/bom.scad bom.xml -D target=../cart.scad -i bom
target = undef;

articles(node) = defined node.article ? [node] : [for (child = inside(node)) each articles(child)];

tally(list) = list == [] ? [] :
    let (first = list[0], others = [for (it = list) if (it.article != first.article) it], count = len(list) - len(others))
    [{article = first.article, quantity = count, cost = count * first.cost}, each tally(others)];

bom = tally(articles(script(target)));
