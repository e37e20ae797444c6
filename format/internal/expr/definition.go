package expr

// ReadDefinition reads a constant, formula or label, if one starts here.
func (p *Parser) ReadDefinition() *Definition {
	d, kind := &Definition{}, Name
	switch {
	case p.Accept("formula"):
		d.Role = Formula
	case p.Accept("label"):
		d.Role, kind = Label, Quoted
	case p.At("const") || p.At("prob") || p.At("rate"):
		p.Accept("const")
		switch {
		case p.Accept("double") || p.Peek().Tok.Kind == Name && (p.Accept("prob") || p.Accept("rate")):
			d.Type = Double
		case p.Accept("int"):
		case p.Accept("bool"):
			d.Type = Bool
		case p.Tok.Kind == Name && p.Peek().Tok.Kind == Name && !p.Peek().StartsLine():
			p.Expected("int, double or bool")
		}
	default:
		return nil
	}
	what := "the name of a " + d.Role.String()
	if kind == Quoted {
		what += ", in double quotes"
	}
	d.Pos = p.Pos()
	d.Name = p.Take(kind, what)
	if d.Role != Constant || p.At("=") {
		p.Expect("=")
		d.Body = p.Skip()
	}
	p.Expect(";")
	return d
}

// Skip checks the syntax of an expression, and returns where it starts.
func (p *Parser) Skip() *Tokens {
	start, view := p.Tokens, p.View
	p.View = nil
	p.Expr()
	p.View = view
	return &start
}
