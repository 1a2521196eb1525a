package daemon

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"strconv"
	"strings"
	"syscall"
)

// becomeUser drops root for the "user", "user:group" or ":group" of --user.
func becomeUser(spec string) error {
	uid, gid, groups, err := lookUpUser(spec)
	if err == nil && os.Geteuid() != 0 {
		err = errors.New("only root can change user")
	}
	if err == nil {
		err = errors.Join(syscall.Setgroups(groups), syscall.Setgid(gid), syscall.Setuid(uid))
	}
	if err != nil {
		return fmt.Errorf("--user %s: %w", spec, err)
	}
	return nil
}

func lookUpUser(spec string) (uid, gid int, groups []int, err error) {
	userName, groupName, _ := strings.Cut(spec, ":")
	account, err := user.LookupId(strconv.Itoa(os.Getuid()))
	if userName != "" {
		account, err = user.Lookup(userName)
	}
	if err != nil {
		return 0, 0, nil, err
	}
	if groupName != "" {
		group, err := user.LookupGroup(groupName)
		if err != nil {
			return 0, 0, nil, err
		}
		account.Gid = group.Gid
	}
	memberships, err := account.GroupIds()
	if err != nil {
		return 0, 0, nil, err
	}
	var ids []int
	for _, text := range append([]string{account.Uid, account.Gid}, memberships...) {
		id, err := strconv.Atoi(text)
		if err != nil {
			return 0, 0, nil, err
		}
		ids = append(ids, id)
	}
	return ids[0], ids[1], ids[2:], nil
}
